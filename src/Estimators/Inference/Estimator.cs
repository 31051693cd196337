using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Estimators.Decoding;
using NoiseSynergy.Estimators.Inference;
using NoiseSynergy.Estimators.Numerics;
using NoiseSynergy.Estimators.Resummed;

namespace NoiseSynergy.Estimators;

/// <summary>Estimates information and noise synergy. The same raster and options always give the same result.</summary>
public static class Estimator
{
    /// <summary>Noise is what differs between repeats, so one repeat shows none.</summary>
    internal const int FewestRepeats = 2;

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

        var responses = new Responses(stimuli);
        try
        {
            return Estimate(responses, options, Workers.Default with { Cancellation = cancellationToken });
        }
        catch (ArithmeticException error)
        {
            return Failed(Empty(responses) with { Verdict = Verdict.Unchecked }, error);
        }
    }

    /// <exception cref="ArithmeticException">The computation failed.</exception>
    internal static Estimate Estimate(Responses responses, EstimatorOptions options, Workers workers) =>
        GoingOn(responses, options, earlier: null, workers).Estimate;

    /// <summary>
    /// The same, going on from what an estimate of the first repeats kept, and with what this one keeps.
    /// </summary>
    internal static (Estimate Estimate, CarriedAnswer? Kept) GoingOn(
        Responses responses,
        EstimatorOptions options,
        CarriedAnswer? earlier,
        Workers workers
    )
    {
        options = options.WithImpliedMethods();
        options = responses.HasCounts ? options with { Methods = options.Methods & Methods.Decoder } : options;
        var empty = Empty(responses);
        var (estimate, kept) = workers.Run(() =>
            responses switch
            {
                { Repeats: < FewestRepeats } => (
                    empty with
                    {
                        Reason = "An estimate needs at least 2 complete repeats.",
                    },
                    null
                ),
                { Units: 0 } => (empty with { Reason = "There are no units to analyse." }, null),
                { Bins: 1 } => (OfOneValue(empty, options), null),
                _ => WithIntervalsAndVerdict(
                    OnAllRepeats(empty, new(responses, options, workers), earlier),
                    options,
                    workers
                ),
            }
        );
        return (Soundness.Checked(estimate), kept);
    }

    /// <summary>What there was before a computation, with the reason why there is no more.</summary>
    internal static Estimate Failed(Estimate before, Exception error) =>
        before with
        {
            Reason = $"The computation failed. {error.Message}",
        };

    /// <summary>The values of each measuring method that is asked for.</summary>
    internal static Dictionary<IMethod, PointEstimate> Measure(MethodInput input) =>
        MethodTable
            .Measuring.In(input.Options.Methods)
            .Where(method => method.UsesSplitHalves)
            .ToDictionary(method => method, method => method.Measure(input));

    /// <summary>Drops those of the decoder and the answer, which are always worked out.</summary>
    internal static Estimate WithoutIntervals(Estimate estimate) =>
        estimate is { Answer: { } answer, Decoder: { } decoder }
            ? estimate with
            {
                Decoder = new(decoder.Information.Bare(), decoder.NoiseSynergy.Bare()),
                Answer = answer with
                {
                    Information = answer.Information.Bare(),
                    NoiseSynergy = answer.NoiseSynergy.Bare(),
                    Anytime = null,
                },
                SlowSynergy = estimate.SlowSynergy?.Bare(),
                FastSynergy = estimate.FastSynergy?.Bare(),
            }
            : estimate;

    private static Estimate Empty(Responses responses) =>
        new()
        {
            Units = responses.Units,
            Bins = responses.Bins,
            Repeats = responses.Repeats,
            Verdict = Verdict.TooFewRepeats,
        };

    // Every method's value is exactly zero, whatever its formula makes of the sampling noise.
    private static Estimate OfOneValue(Estimate empty, EstimatorOptions options)
    {
        const string Reason = "One stimulus value holds no information: pool several stimuli, or use narrower bins.";

        var zero = options.Intervals ? new Measurement(0, 0, 0) : new(0);
        var answer = !options.Methods.HasFlag(Methods.Decoder)
            ? null
            : new Answer
            {
                Information = zero,
                NoiseSynergy = zero,
                Method = "decoder",
                Floor = 0,
                Ceiling = 0,
                Summary = Reason,
                Claim = Claim.NoInformation,
                Anytime = options.Intervals ? new(zero, zero) : null,
            };
        var estimate = empty with
        {
            Verdict = Verdict.Unchecked,
            Reason = Reason,
            Answer = answer,
            SlowSynergy = answer?.NoiseSynergy,
            FastSynergy = answer?.NoiseSynergy,
            PlugIn = options.Methods.HasFlag(Methods.Resummed)
                ? new()
                {
                    Gaussian = 0,
                    DoubleCounted = 0,
                    Information = 0,
                    NoiseSynergy = 0,
                }
                : null,
        };
        return MethodTable
            .Measuring.In(options.Methods)
            .Aggregate(estimate, (all, method) => method.Write(all, new(zero, zero)));
    }

    private static Draft OnAllRepeats(Estimate empty, MethodInput input, CarriedAnswer? earlier)
    {
        var decoder = input.Options.Methods.HasFlag(Methods.Decoder)
            ? DecoderMethod.Estimator(input, earlier?.DecoderFor(input.Duplicates))
            : null;
        var values = Measure(input);
        var estimate = empty with { Units = input.Responses.Units, Duplicates = input.Duplicates };
        foreach (var method in MethodTable.All.In(input.Options.Methods))
        {
            estimate = method.AddTerms(estimate, input);
        }

        var resummed = values.Keys.OfType<ResummedMethod>().SingleOrDefault();
        var faults = resummed is null ? null : ResummedMethod.Expansion(input).Faults(values[resummed]);
        return new(estimate, input.Responses, values, faults, decoder);
    }

    private static (Estimate, CarriedAnswer?) WithIntervalsAndVerdict(
        Draft draft,
        EstimatorOptions options,
        Workers workers
    )
    {
        var estimate = draft.Estimate;
        var halves = new SplitHalves(draft.Responses, options, workers);
        foreach (var (method, values) in draft.Values)
        {
            estimate = method.Write(estimate, halves.Around(method, values));
        }

        estimate = VerdictRules.Judged(estimate, draft.Faults, draft.Responses.HasCounts);
        if (draft.Decoder is not { } decoder)
        {
            return (estimate, null);
        }

        estimate = AnswerRules.Answered(estimate, decoder.Findings);
        return (options.Intervals ? estimate : WithoutIntervals(estimate), new(estimate, decoder, options.Intervals));
    }

    // It holds no moments, so that their memory is free for the halves.
    private sealed record Draft(
        Estimate Estimate,
        Responses Responses,
        Dictionary<IMethod, PointEstimate> Values,
        ExpansionFaults? Faults,
        DecoderEstimator? Decoder
    );
}
