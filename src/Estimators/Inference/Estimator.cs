using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Estimators.Direct;
using NoiseSynergy.Estimators.Inference;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators;

/// <summary>Estimates information and noise synergy. The same raster and options always give the same result.</summary>
public static class Estimator
{
    /// <summary>Estimates what the responses to one stimulus carry, on all cores.</summary>
    public static Estimate Estimate(
        Raster raster,
        EstimatorOptions? options = null,
        CancellationToken cancellationToken = default
    ) => Estimate([raster], options, cancellationToken);

    /// <summary>
    /// Pools several stimuli: every bin of each is one equally likely stimulus value. All rasters hold the same units.
    /// </summary>
    public static Estimate Estimate(
        IReadOnlyList<Raster> stimuli,
        EstimatorOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        options ??= new();
        if (options.Shrinkage is not (null or (>= 0 and <= 1)))
        {
            throw new ArgumentOutOfRangeException(nameof(options), options.Shrinkage, "Shrinkage must be from 0 to 1.");
        }

        return Estimate(new Responses(stimuli), options, Workers.Default with { Cancellation = cancellationToken });
    }

    internal static Estimate Estimate(Responses responses, EstimatorOptions options, Workers workers) =>
        workers.Run(() =>
        {
            var estimate = new Estimate
            {
                Units = responses.Units,
                Bins = responses.Bins,
                Repeats = responses.Repeats,
                Verdict = Verdict.TooFewRepeats,
            };
            if (responses.Repeats < 2 || responses.Units == 0)
            {
                return estimate with
                {
                    Reason =
                        responses.Repeats < 2
                            ? "An estimate needs at least 2 complete repeats."
                            : "There are no units to analyse.",
                };
            }

            var evidence = new Evidence(responses, options, workers);
            var (kept, methods) = (evidence.Responses, options.Methods);
            var halves = new SplitHalves(kept, options, workers);
            estimate = estimate with
            {
                Units = kept.Units,
                Duplicates = evidence.Duplicates,
                PlugIn = methods.HasFlag(Methods.Resummed) ? PlugInTerms.From(evidence.PlugIn) : null,
                Resummed = halves.Around(evidence.Resummed, half => half.Resummed, pairsCountTwice: false),
                Chain = halves.Around(evidence.Chain, half => half.Chain, pairsCountTwice: true),
                Direct = halves.Around(evidence.Direct, half => half.Direct, pairsCountTwice: false),
                DirectPlugIn = evidence.Direct.IsFinite ? DirectEstimator.PlugIn(kept).InBits() : null,
                Paper = methods.HasFlag(Methods.Paper) ? PaperEstimate.From(kept, evidence.PlugIn, workers) : null,
                SmallBin = methods.HasFlag(Methods.SmallBin) ? SmallBinTerms.From(kept, evidence.Means, workers) : null,
            };
            var (verdict, reason) = Judge.Decide(estimate, evidence, methods);
            return estimate with { Verdict = verdict, Reason = reason };
        });
}
