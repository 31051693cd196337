using NoiseSynergy.Estimators.Expansion;
using NoiseSynergy.Estimators.Numerics;
using static System.FormattableString;

namespace NoiseSynergy.Estimators;

/// <summary>Estimates information and noise synergy. The same raster and options always give the same result.</summary>
public static class Estimator
{
    /// <summary>With fewer repeats the bias corrections and the intervals are themselves unreliable.</summary>
    internal const int FewestRepeats = 10;

    /// <summary>Estimates what the responses to one stimulus carry, on all cores.</summary>
    public static Estimate Estimate(Raster raster, EstimatorOptions? options = null, CancellationToken cancellationToken = default) =>
        Estimate([raster], options, cancellationToken);

    /// <summary>Pools several stimuli: every bin of each is one equally likely stimulus value. All rasters hold the same units.</summary>
    public static Estimate Estimate(IReadOnlyList<Raster> stimuli, EstimatorOptions? options = null, CancellationToken cancellationToken = default)
    {
        options ??= new();
        if (options.Shrinkage is not (null or (>= 0 and <= 1)))
        {
            throw new ArgumentOutOfRangeException(nameof(options), options.Shrinkage, "Shrinkage must be from 0 to 1.");
        }

        return Estimate(new Responses(stimuli), options, Workers.Default with { Cancellation = cancellationToken });
    }

    internal static Estimate Estimate(Responses responses, EstimatorOptions options, Workers workers) => workers.Run(() =>
    {
        var estimate = new Estimate { Units = responses.Units, Bins = responses.Bins, Repeats = responses.Repeats, Verdict = Verdict.TooFewRepeats };
        if (responses.Repeats < 2 || responses.Units == 0)
        {
            return estimate with { Reason = responses.Repeats < 2 ? "An estimate needs at least 2 complete repeats." : "There are no units to analyse." };
        }

        var moments = new Moments(responses, workers);
        var duplicates = FindDuplicates(moments);
        if (duplicates.Count > 0)
        {
            int[] kept = [.. Enumerable.Range(0, responses.Units).Except(duplicates.Select(pair => pair.LeftOut))];
            responses = responses.Select(raster => raster.SelectUnits(kept));
            moments = new Moments(responses, workers);
        }

        var expansion = new FastExpansion(responses, moments, options.Shrinkage, workers);
        var corrected = expansion.Corrected(FastExpansion.Shuffles(responses));
        var (verdict, reason) = Judge(responses, expansion, corrected);
        return estimate with
        {
            Units = responses.Units,
            Duplicates = duplicates,
            PlugIn = PlugInTerms.From(expansion.PlugIn),
            Resummed = corrected.IsFinite ? new(new(corrected.Information * PointEstimate.BitsPerNat), new(corrected.NoiseSynergy * PointEstimate.BitsPerNat)) : null,
            Verdict = verdict,
            Reason = reason,
        };
    });

    private static (Verdict Verdict, string Reason) Judge(Responses responses, FastExpansion expansion, PointEstimate corrected)
    {
        var few = responses.Repeats < FewestRepeats;
        if (!corrected.IsFinite)
        {
            return (few ? Verdict.TooFewRepeats : Verdict.OutOfRange, expansion.SingularBins > 0
                ? Invariant($"The noise correlation matrix is singular in {expansion.SingularBins} of {responses.Bins} bins, so the formula has no value. Use a shrinkage above 0.")
                : "A correlation matrix is singular, so the formula has no value. Record more repeats, or use fewer units.");
        }

        return few ? (Verdict.TooFewRepeats, Invariant($"Only {responses.Repeats} repeats: estimates are unreliable below {FewestRepeats}."))
            : EntropyBounds.Broken(expansion.LowBias, corrected) is { } broken ? (Verdict.OutOfRange, broken)
            : (Verdict.Unchecked, "The estimate breaks no entropy bound, but has not been compared with an independent one.");
    }

    private static List<DuplicateUnit> FindDuplicates(Moments moments)
    {
        List<DuplicateUnit> duplicates = [];
        for (var i = 0; i < moments.Means.Length; i++)
        {
            for (var j = 0; j < i && moments.Means[i] is > 0 and < 1; j++)
            {
                if (moments.Means[j] == moments.Means[i] && moments.Identical(i, j))
                {
                    duplicates.Add(new(j, i));
                    break;
                }
            }
        }

        return duplicates;
    }
}
