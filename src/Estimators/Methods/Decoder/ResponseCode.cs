using System.Numerics;
using System.Runtime.CompilerServices;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators.Decoding;

/// <summary>
/// Sums a response up in a few numbers: linear in the spikes, plus one hidden layer. Any number of threads may
/// call <see cref="Forward"/> while nothing is being learnt.
/// </summary>
internal sealed class ResponseCode
{
    public const int Size = 16;
    private const int Hidden = 48;

    /// <summary>The linear part and then the hidden layer.</summary>
    public const int Width = Size + Hidden;

    private const int Shared = NoiseStructure.SharedDirections;

    // So that a hidden unit and its opposite together have a variance of about one.
    private const float HiddenScale = 0.7f;

    // The code starts as the magnitudes of the shared noise, then its directions and the signal's, then the population
    // count.
    private const int Directions = 8;

    // Shares of the mean number of units that fire, below which the population is quiet to ever more of a degree.
    private static readonly float[] QuietLevels = [0.2f, 0.45f, 0.8f, 1.5f];

    private readonly NoiseStructure noise;

    // Each unit's scaled response when it does not fire.
    private readonly float[] ofSilence = [];
    private readonly Weights input;
    private readonly Weights offsets = new(1, Width, rate: 0.02f);
    private readonly Weights output = new(Hidden, Size, rate: 0.01f, priorPrecision: 40);
    private readonly float[] centred = new float[Width];
    private readonly FloatRows transposed = new(Size, Hidden);

    private readonly float[] atHidden = new float[Width];

    public ResponseCode(NoiseStructure noise, Templates templates, SplitMix random)
    {
        var units = noise.Means.Length;
        this.noise = noise;
        ofSilence = [.. noise.Means.Zip(noise.Scales, (mean, scale) => -mean * scale)];
        input = new(units, Width, rate: 0.04f / MathF.Sqrt(units), priorPrecision: 8 * units);
        for (var unit = 0; unit < units; unit++)
        {
            for (var hidden = 0; hidden < Hidden; hidden++)
            {
                input.Values[unit][Size + hidden] = HiddenScale * random.NextNormal() / MathF.Sqrt(units);
            }
        }

        StartFromDirections(templates);
        StartFromPopulationCount();
    }

    private ResponseCode(ResponseCode original) =>
        (noise, input, output, centred) = (
            original.noise,
            original.input.Copy(),
            original.output.Copy(),
            [.. original.centred]
        );

    /// <summary>Its <see cref="Forward"/> stays as it is now, whatever is learnt later.</summary>
    public ResponseCode Copy() => new(this);

    /// <summary>Must follow any change of the weights.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Prepare()
    {
        offsets.Values[0].CopyTo(centred);
        input.Values.AddRows(centred, ofSilence);
        for (var h = 0; h < Hidden; h++)
        {
            for (var k = 0; k < Size; k++)
            {
                transposed[k][h] = output.Values[h][k];
            }
        }
    }

    /// <summary>Fills <paramref name="layer"/>, of which the first <see cref="Size"/> numbers are the code.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Forward(Response fired, Span<float> layer)
    {
        input.Values.SumRows(layer, centred, Scaled(fired, stackalloc float[fired.Length]), fired.Units);
        foreach (ref var vector in FloatRows.Vectors(layer[Size..]))
        {
            vector = Vector.Max(vector, default);
        }

        output.Values.AddRows(layer, layer[Size..]);
    }

    /// <summary>Adds one trial's gradient, from that at its code.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Backward(Response fired, Span<float> layer, Span<float> atCode)
    {
        Array.Clear(atHidden);
        atCode.CopyTo(atHidden);
        transposed.AddRows(atHidden.AsSpan(Size), atCode);
        Span<Vector<float>> slopes = FloatRows.Vectors(atHidden.AsSpan(Size)),
            hidden = FloatRows.Vectors(layer[Size..]);
        for (var v = 0; v < slopes.Length; v++)
        {
            slopes[v] &= Vector.GreaterThan<float>(hidden[v], default);
        }

        output.Gradient.AddToRows(atCode, layer[Size..]);
        FloatRows.AddScaled(offsets.Gradient[0], 1, atHidden);
        input.Gradient.AddToRows(atHidden, Scaled(fired, stackalloc float[fired.Length]), fired.Units);
    }

    public void Step(float pace, float batchShare)
    {
        input.Gradient.AddToRows(offsets.Gradient[0], ofSilence);
        input.Step(pace, batchShare);
        offsets.Step(pace, batchShare);
        output.Step(pace, batchShare);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<float> Scaled(scoped Response fired, Span<float> room)
    {
        var scales = noise.Scales;
        for (var i = 0; i < room.Length; i++)
        {
            room[i] = scales[fired.Units[i]] * fired.Sizes[i];
        }

        return room;
    }

    private void StartFromDirections(Templates templates)
    {
        for (var k = 0; k < Directions; k++)
        {
            var direction = k < Shared ? noise.Directions[k] : templates.Directions[k - Shared];
            for (var unit = 0; unit < input.Values.Rows; unit++)
            {
                var row = input.Values[unit];
                row[StimulusDecoder.OwnWeights + k] = direction[unit];
                (row[Size + 2 * k], row[Size + 2 * k + 1]) = (
                    HiddenScale * direction[unit],
                    -HiddenScale * direction[unit]
                );
            }
        }

        for (var k = 0; k < StimulusDecoder.OwnWeights; k++)
        {
            output.Values[2 * k][k] = output.Values[2 * k + 1][k] = 1;
        }
    }

    private void StartFromPopulationCount()
    {
        var usual = noise.Means.Sum();
        foreach (var (k, share) in QuietLevels.Index())
        {
            var (hidden, level) = (2 * Directions + k, share * usual + 0.5f);
            var slope = 2 / level;
            for (var unit = 0; unit < input.Values.Rows; unit++)
            {
                input.Values[unit][Size + hidden] = -slope / noise.Scales[unit];
            }

            offsets.Values[0][Size + hidden] = slope * (level - usual);
            output.Values[hidden][StimulusDecoder.OwnWeights + Directions + k] = 1;
        }
    }
}
