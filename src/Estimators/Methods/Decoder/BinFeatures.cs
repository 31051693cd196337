using NoiseSynergy.Estimators.Numerics;
using static NoiseSynergy.Estimators.Decoding.DecoderSettings;

namespace NoiseSynergy.Estimators.Decoding;

/// <summary>
/// A few numbers that describe a bin by its rates, so that what noise does can be learnt for like bins together: the
/// rates' principal components, and ramps of the whole population's activity.
/// </summary>
internal sealed class BinFeatures
{
    public const int Count = Components + Ramps;

    private readonly float[] unitScales;
    private readonly float[] knots;
    private readonly float[] scales = [.. Enumerable.Repeat(1f, Count)];

    /// <summary>Chooses them for one network. They can then be worked out for any other that is like it.</summary>
    public BinFeatures(Network network, NoiseStructure noise, Workers workers)
    {
        unitScales = noise.Scales;
        Directions = ScaledRates(network).LeadingDirections(Components, workers).Directions;
        float[] sorted = [.. network.Silence[..network.Fields.Columns].Order()];
        knots = [.. Enumerable.Range(0, Ramps).Select(ramp => sorted[ramp * sorted.Length / Ramps])];
        var raw = Of(network);
        scales =
        [
            .. scales.Select((_, k) => 1 / MathF.Sqrt(FloatRows.Dot(raw[k], raw[k]) / raw.Columns + WeakVariance)),
        ];
    }

    /// <summary>[component][unit], for scaled responses.</summary>
    public FloatRows Directions { get; }

    /// <summary>[feature][bin], with means of zero and variances of about one.</summary>
    public FloatRows Of(Network network)
    {
        var (rates, features) = (ScaledRates(network), new FloatRows(Count, network.Fields.Columns));
        for (var k = 0; k < Count; k++)
        {
            if (k < Components)
            {
                rates.AddRows(features[k], Directions[k][..rates.Rows]);
            }

            for (var bin = 0; k >= Components && bin < rates.Columns; bin++)
            {
                features[k][bin] = Math.Max(0, network.Silence[bin] - knots[k - Components]);
            }

            FloatRows.Scale(features[k], scales[k]);
        }

        return features.Centre();
    }

    private FloatRows ScaledRates(Network network)
    {
        var rates = network.Rates().Centre();
        for (var unit = 0; unit < rates.Rows; unit++)
        {
            FloatRows.Scale(rates[unit], unitScales[unit]);
        }

        return rates;
    }
}
