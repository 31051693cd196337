using System.Runtime.CompilerServices;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators.Decoding;

/// <summary>
/// What a decoder expects in each bin, from one set of log-odds. Rows run over bins, and have a mean of zero.
/// </summary>
internal sealed class Templates
{
    /// <summary>The leading ways in which the rates differ between bins.</summary>
    public const int Components = 15;

    /// <summary>
    /// Shared noise mostly scales the whole population, so what it does depends on a bin's overall activity, and not
    /// linearly. This many ramps, from evenly spaced quantiles of that activity, can follow it.
    /// </summary>
    private const int Ramps = 8;

    public const int FeatureCount = Components + Ramps;

    // A feature with less variance than this, against the noise of one response, stays small.
    private const float WeakVariance = 0.1f;

    private readonly float[] featureScales;
    private readonly float[] knots;
    private readonly float meanSilence;

    /// <param name="logOdds">[unit][bin]. It is taken over.</param>
    /// <param name="noise">For the kind of response, and its scales.</param>
    /// <param name="like">Templates whose features these should share, so that one can stand in for the other.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Templates(FloatRows logOdds, NoiseStructure noise, Templates? like = null)
    {
        var (units, bins) = (logOdds.Rows, logOdds.Columns);
        Law = noise.Law;
        (LogOdds, Rates, Silence) = (logOdds, new(units, bins), new float[logOdds.Stride]);
        (MeanRates, MeanLogOdds) = (new float[units], new float[units]);
        var scaled = new FloatRows(units, bins);
        for (var unit = 0; unit < units; unit++)
        {
            Span<float> row = logOdds[unit],
                rates = Rates[unit];
            for (var bin = 0; bin < bins; bin++)
            {
                var odds = MathF.Exp(row[bin]);
                rates[bin] = Law.IsPoisson ? odds : odds / (1 + odds);
                Silence[bin] -= Law.IsPoisson ? odds : MathF.Log(1 + odds);
            }

            row[bins..].Clear();
            MeanLogOdds[unit] = Centre(row[..bins]);
            MeanRates[unit] = Centre(rates[..bins]);
            FloatRows.AddScaled(scaled[unit], noise.Scales[unit], rates);
        }

        meanSilence = Centre(Silence.AsSpan(0, bins));
        Directions = like?.Directions ?? scaled.LeadingDirections(Components).Directions;
        featureScales = like?.featureScales ?? new float[FeatureCount];
        float[] sorted = [.. Silence[..bins].Order()];
        knots = like?.knots ?? [.. Enumerable.Range(0, Ramps).Select(ramp => sorted[ramp * bins / Ramps])];
        Features = new(FeatureCount, bins);
        for (var k = 0; k < FeatureCount; k++)
        {
            var feature = Features[k];
            if (k < Components)
            {
                scaled.AddRows(feature, Directions[k][..units]);
            }
            else
            {
                for (var bin = 0; bin < bins; bin++)
                {
                    feature[bin] = Math.Max(0, Silence[bin] - knots[k - Components]);
                }

                Centre(feature[..bins]);
            }

            if (like is null)
            {
                featureScales[k] = 1 / MathF.Sqrt(FloatRows.Dot(feature, feature) / bins + WeakVariance);
            }

            FloatRows.Scale(feature, featureScales[k]);
        }
    }

    public FiringLaw Law { get; }

    /// <summary>[unit][bin]</summary>
    public FloatRows LogOdds { get; }

    /// <summary>What was taken from each unit's <see cref="LogOdds"/>.</summary>
    public float[] MeanLogOdds { get; }

    /// <summary>[unit][bin]: mean responses.</summary>
    public FloatRows Rates { get; }

    /// <summary>What was taken from each unit's <see cref="Rates"/>.</summary>
    public float[] MeanRates { get; }

    /// <summary>The logarithm of the probability that independent units all stay silent.</summary>
    public float[] Silence { get; }

    /// <summary>[component][unit], for scaled responses.</summary>
    public FloatRows Directions { get; }

    /// <summary>[feature][bin]: the components and the ramps, with variances of about one.</summary>
    public FloatRows Features { get; }

    /// <summary>Of the trials of some repeats, if units are independent.</summary>
    public double LogLikelihood(Trials trials, Func<int, bool> ofRepeat)
    {
        var sum = 0.0;
        for (var bin = 0; bin < trials.Bins; bin++)
        {
            foreach (var repeat in Enumerable.Range(0, trials.Repeats(bin)).Where(ofRepeat))
            {
                sum += meanSilence + Silence[bin];
                var fired = trials[trials.Index(bin, repeat)];
                for (var i = 0; i < fired.Length; i++)
                {
                    sum += fired.Sizes[i] * (MeanLogOdds[fired.Units[i]] + LogOdds[fired.Units[i]][bin]);
                }
            }
        }

        return sum;
    }

    private static float Centre(Span<float> values)
    {
        var sum = 0.0;
        foreach (var value in values)
        {
            sum += value;
        }

        var mean = (float)(sum / values.Length);
        foreach (ref var value in values)
        {
            value -= mean;
        }

        return mean;
    }
}
