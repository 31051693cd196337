using System.Runtime.CompilerServices;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators.Decoding;

/// <summary>Sums a response up in a few numbers: linear in the spikes, plus one hidden layer. One thread at a time.</summary>
internal sealed class ResponseCode
{
    public const int Size = 16;
    private const int Hidden = 48;

    /// <summary>The linear part and then the hidden layer.</summary>
    public const int Width = Size + Hidden;

    private readonly NoiseStructure noise;
    private readonly Weights input;
    private readonly Weights offsets = new(1, Width, 0.02f);
    private readonly Weights output = new(Hidden, Size, Tune.F("ro", 0.01), Tune.F("po", 40));
    private readonly float[] centred = new float[Width];
    private readonly float[] scales;
    private readonly float[] atHidden = new float[Width];

    public ResponseCode(NoiseStructure noise, Templates templates, SplitMix random)
    {
        const int Shared = NoiseStructure.SharedDirections;
        var units = noise.Means.Length;
        (this.noise, scales) = (noise, new float[units]);
        input = new(units, Width, Tune.F("ri", 0.04) / MathF.Sqrt(units), Tune.F("pi", 8) * units);

        // It starts from the shared noise and the signal. Hidden units come in opposite pairs, whose sum is a magnitude.
        float Known(int k, int unit) => k < Shared ? noise.Directions[k][unit] : templates.Directions[k - Shared][unit];
        for (var unit = 0; unit < units; unit++)
        {
            var row = input.Values[unit];
            for (var k = 0; k < Width; k++)
            {
                var (pair, sign) = ((k - Size) / 2, k % 2 == 0 ? 0.7f : -0.7f);
                row[k] = k < StimulusDecoder.OwnWeights ? 0
                    : k < Size ? Known(k - StimulusDecoder.OwnWeights, unit)
                    : pair < Size / 2 ? sign * Known(pair, unit)
                    : 0.7f * random.NextNormal() / MathF.Sqrt(units);
            }
        }

        for (var k = 0; k < StimulusDecoder.OwnWeights; k++)
        {
            output.Values[2 * k][k] = output.Values[2 * k + 1][k] = 1;
        }
    }

    /// <summary>Must follow any change of the weights.</summary>
    public void Prepare()
    {
        offsets.Values[0].CopyTo(centred);
        for (var unit = 0; unit < scales.Length; unit++)
        {
            scales[unit] = -noise.Means[unit] * noise.Scales[unit];
        }

        input.Values.AddRows(centred, scales);
    }

    /// <summary>Fills <paramref name="layer"/>, of which the first <see cref="Size"/> numbers are the code.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Forward(ReadOnlySpan<int> fired, Span<float> layer)
    {
        for (var i = 0; i < fired.Length; i++)
        {
            scales[i] = noise.Scales[fired[i]];
        }

        centred.CopyTo(layer);
        input.Values.AddRows(layer, scales.AsSpan(0, fired.Length), fired);
        foreach (ref var vector in FloatRows.Vectors(layer[Size..]))
        {
            vector = System.Numerics.Vector.MaxNative(vector, default);
        }

        output.Values.AddRows(layer, layer[Size..]);
    }

    /// <summary>Adds one trial's gradient, from that at its code.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Backward(ReadOnlySpan<int> fired, ReadOnlySpan<float> layer, Span<float> atCode)
    {
        atCode.CopyTo(atHidden);
        for (var h = 0; h < Hidden; h++)
        {
            atHidden[Size + h] = 0;
            if (layer[Size + h] > 0)
            {
                atHidden[Size + h] = FloatRows.Dot(output.Values[h], atCode);
                FloatRows.AddScaled(output.Gradient[h], layer[Size + h], atCode);
            }
        }

        FloatRows.AddScaled(offsets.Gradient[0], 1, atHidden);
        foreach (var unit in fired)
        {
            FloatRows.AddScaled(input.Gradient[unit], noise.Scales[unit], atHidden);
        }
    }

    public void Step(float pace, float batchShare)
    {
        for (var unit = 0; unit < scales.Length; unit++)
        {
            FloatRows.AddScaled(input.Gradient[unit], -noise.Means[unit] * noise.Scales[unit], offsets.Gradient[0]);
        }

        input.Step(pace, batchShare);
        offsets.Step(pace, batchShare);
        output.Step(pace, batchShare);
    }
}
