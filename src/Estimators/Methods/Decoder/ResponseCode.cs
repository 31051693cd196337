using System.Numerics;
using System.Runtime.CompilerServices;
using NoiseSynergy.Estimators.Numerics;
using static NoiseSynergy.Estimators.Decoding.DecoderSettings;

namespace NoiseSynergy.Estimators.Decoding;

/// <summary>
/// Sums a response up in a few numbers: linear in the spikes, plus one hidden layer. Any number of threads may
/// call <see cref="Forward"/> while nothing is being learnt.
/// </summary>
internal sealed class ResponseCode
{
    /// <summary>The linear part and then the hidden layer.</summary>
    public const int Width = CodeSize + HiddenUnits;

    // The code starts as the magnitudes of the shared noise, then its directions and the signal's, then the population
    // count.
    private const int Directions = 2 * NoiseDirections;

    private readonly NoiseStructure noise;

    // Each unit's scaled response when it does not fire.
    private readonly float[] ofSilence;
    private readonly Weights input;
    private readonly Weights thresholds = new(1, Width, OfThresholds);
    private readonly Weights output = new(HiddenUnits, CodeSize, OfOutput);
    private readonly float[] centred = new float[Width];
    private readonly FloatRows transposed = new(CodeSize, HiddenUnits);

    private readonly float[] atHidden = new float[Width];

    public ResponseCode(NoiseStructure noise, BinFeatures features, SplitMix random)
    {
        var units = noise.Means.Length;
        this.noise = noise;
        ofSilence = [.. noise.Means.Zip(noise.Scales, (mean, scale) => -mean * scale)];
        input = new(units, Width, (OfInput.Step / MathF.Sqrt(units), OfInput.Precision * units));
        for (var unit = 0; unit < units; unit++)
        {
            for (var hidden = 0; hidden < HiddenUnits; hidden++)
            {
                input.Values[unit][CodeSize + hidden] = HiddenScale * random.NextNormal() / MathF.Sqrt(units);
            }
        }

        StartFromDirections(features);
        StartFromPopulationCount();
    }

    public Weights[] Weights => [input, thresholds, output];

    /// <summary>Must follow any change of the weights.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Prepare()
    {
        thresholds.Values[0].CopyTo(centred);
        input.Values.AddRows(centred, ofSilence);
        for (var h = 0; h < HiddenUnits; h++)
        {
            for (var k = 0; k < CodeSize; k++)
            {
                transposed[k][h] = output.Values[h][k];
            }
        }
    }

    /// <summary>
    /// Fills <paramref name="layer"/>, of which the first <see cref="CodeSize"/> numbers are the code.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Forward(Response fired, Span<float> layer)
    {
        input.Values.SumRows(layer, centred, Scaled(fired, stackalloc float[fired.Length]), fired.Units);
        foreach (ref var vector in FloatRows.Vectors(layer[CodeSize..]))
        {
            vector = Vector.Max(vector, default);
        }

        output.Values.AddRows(layer, layer[CodeSize..]);
    }

    /// <summary>Adds one trial's gradient, from that at its code.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Backward(Response fired, Span<float> layer, Span<float> atCode)
    {
        Array.Clear(atHidden);
        atCode.CopyTo(atHidden);
        transposed.AddRows(atHidden.AsSpan(CodeSize), atCode);
        Span<Vector<float>> slopes = FloatRows.Vectors(atHidden.AsSpan(CodeSize)),
            hidden = FloatRows.Vectors(layer[CodeSize..]);
        for (var v = 0; v < slopes.Length; v++)
        {
            slopes[v] &= Vector.GreaterThan<float>(hidden[v], default);
        }

        output.Gradient.AddToRows(atCode, layer[CodeSize..]);
        FloatRows.AddScaled(thresholds.Gradient[0], 1, atHidden);
        input.Gradient.AddToRows(atHidden, Scaled(fired, stackalloc float[fired.Length]), fired.Units);
    }

    /// <summary>Must follow the last <see cref="Backward"/> of a batch: silence is an input too.</summary>
    public void Finish() => input.Gradient.AddToRows(thresholds.Gradient[0], ofSilence);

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

    private void StartFromDirections(BinFeatures features)
    {
        for (var k = 0; k < Directions; k++)
        {
            var direction = k < NoiseDirections ? noise.Directions[k] : features.Directions[k - NoiseDirections];
            for (var unit = 0; unit < input.Values.Rows; unit++)
            {
                var row = input.Values[unit];
                row[NoiseDirections + k] = direction[unit];
                (row[CodeSize + 2 * k], row[CodeSize + 2 * k + 1]) = (
                    HiddenScale * direction[unit],
                    -HiddenScale * direction[unit]
                );
            }
        }

        for (var k = 0; k < NoiseDirections; k++)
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
                input.Values[unit][CodeSize + hidden] = -slope / noise.Scales[unit];
            }

            thresholds.Values[0][CodeSize + hidden] = slope * (level - usual);
            output.Values[hidden][NoiseDirections + Directions + k] = 1;
        }
    }
}
