using System.Diagnostics;
using System.Reactive.Concurrency;
using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Diagnostics;
using NoiseSynergy.Estimators.Inference;
using NoiseSynergy.Estimators.Numerics;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Evaluation;

/// <summary>Runs the estimators on every selection of an input.</summary>
internal sealed class Evaluator(WorkerPool pool, MemoryBudget budget, IScheduler clock, bool headlineOnly = false)
    : IEvaluator
{
    // All that the answer and the verdict rest on.
    private const Methods ForAnswer = Methods.Resummed | Methods.Decoder;

    private readonly EstimateCache quickCache = new();
    private readonly RunningEstimates running = new();
    private readonly EstimateCache thoroughCache = new();
    private volatile FittedAnswer[] fitted = [];

    public EvaluationResult Quick(EvaluationInput input, CancellationToken outdated) =>
        Run(EvaluationStage.Quick, new(input, clock.Now), empty => Resummed(empty, new(pool, Urgency.Most, outdated)));

    public EvaluationResult CarryOn(EvaluationResult quick, CancellationToken outdated) =>
        Run(EvaluationStage.Carried, quick, result => Carried(result, new(pool, Urgency.Some, outdated)));

    public IEnumerable<EvaluationResult> Thorough(EvaluationResult quick, CancellationToken outdated)
    {
        var asked = quick.Input.Config.Analysis.ToEstimatorOptions();
        var forAnswer = asked with { Methods = asked.Methods & ForAnswer, KeepsDecoder = true };
        var others = asked with { Methods = asked.Methods & ~ForAnswer };
        List<(EvaluationStage, Func<EvaluationResult, Workers, EvaluationResult>)> stages = [];
        if (quick.Input.Config.Analysis.GivesAnswer())
        {
            stages.Add((EvaluationStage.Answer, (result, workers) => Judged(result, forAnswer, workers)));
            if (quick.Input.Config.Analysis.Epochs.Count > 0)
            {
                stages.Add(
                    (EvaluationStage.Epochs, (result, workers) =>
                        workers.Run(() => new EpochAnalyses(result.Input, thoroughCache, workers).AddTo(result))
                    )
                );
            }

            stages.Add((EvaluationStage.Checks, (result, workers) => WithMethods(result, others, workers)));
        }
        else
        {
            stages.Add((EvaluationStage.Checks, (result, workers) => Judged(result, asked, workers)));
        }

        stages.Add((EvaluationStage.Trend, WithTrends));
        var (result, workers) = (quick, new Workers(pool, Cancellation: outdated));
        foreach (var (stage, compute) in stages.TakeWhile(_ => !result.Complete))
        {
            result = Run(stage, result, earlier => compute(earlier, workers));
            if (outdated.IsCancellationRequested)
            {
                yield break;
            }

            yield return result;
        }

        thoroughCache.ForgetUnused();
        if (quick.Input.Finished)
        {
            fitted = [];
            thoroughCache.ForgetDecoders();
        }
    }

    private EvaluationResult Resummed(EvaluationResult empty, Workers workers)
    {
        var asked = empty.Input.Config.Analysis.ToEstimatorOptions();
        var options = asked with { Methods = asked.Methods & Methods.Resummed, Intervals = false };
        Selection[] selections = [.. Selection.All(empty.Input)];
        if (selections.Length == 0)
        {
            return empty;
        }

        budget.CheckRoomFor(selections.Max(selection => selection.WorkingBytes));
        var carriedOn = running.Resummed(selections, workers);
        PopulationEstimate[] estimates =
        [
            .. selections.Select(
                (selection, i) =>
                    carriedOn[i] is { } own ? selection.Labelled(own) : quickCache.Estimate(selection, options, workers)
            ),
        ];
        quickCache.ForgetUnused();
        return empty with { Estimates = estimates, Warnings = [.. SelectionWarnings.Of(selections[0], estimates[0])] };
    }

    private EvaluationResult Carried(EvaluationResult quick, Workers workers)
    {
        var earlier = fitted.ToDictionary(answer => (answer.Of.Population, answer.Of.Stimulus));
        PopulationEstimate Carry(Selection now, PopulationEstimate own) =>
            earlier.GetValueOrDefault((now.Population, now.Stimulus))?.CarriedOn(now, own.Estimate, workers)
                is { } carried
                ? own with
                {
                    Estimate = carried,
                }
                : own;
        return workers.Run(() =>
            quick with
            {
                Estimates = [.. Selection.All(quick.Input).Zip(quick.Estimates, Carry)],
            }
        );
    }

    // The warnings come with the verdict, so that no value is shown as checked without what may make it misleading.
    private EvaluationResult Judged(EvaluationResult quick, EstimatorOptions options, Workers workers)
    {
        Selection[] selections = [.. Selection.All(quick.Input)];
        if (selections.Length == 0)
        {
            return quick;
        }

        if (options.Methods.HasFlag(Methods.Decoder))
        {
            budget.CheckRoomFor(selections.Max(selection => selection.WorkingBytes + selection.DecodingBytes));
        }

        // One estimate that fails leaves the others their answers.
        ArithmeticException? failure = null;
        PopulationEstimate Fit(Selection selection, PopulationEstimate own)
        {
            try
            {
                return thoroughCache.Estimate(selection, options, workers);
            }
            catch (ArithmeticException error)
            {
                var of = Names.List(new[] { own.Population, own.Stimulus }.Where(name => name.Length > 0));
                failure ??= ReferenceEquals(selection, selections[0]) ? error : new($"In {of}: {error.Message}", error);
                return own with { Estimate = Estimator.Failed(own.Estimate, error) };
            }
        }

        var estimates = quick.Estimates;
        EvaluationResult rest = quick;
        workers.Invoke(
            () =>
                estimates = options is { Methods: Methods.Resummed, Intervals: false }
                    ? estimates
                    : [.. selections.Zip(estimates, Fit)],
            () =>
                rest = quick with
                {
                    Warnings = DataWarnings(selections[0], workers),
                    Timing =
                    [
                        .. selections[0]
                            .Stimuli.Where(stimulus => stimulus.Repeats.Count >= Latencies.FewestRepeats)
                            .Select(stimulus => stimulus.Timing()?.Describe(stimulus))
                            .OfType<Timing>(),
                    ],
                    Units = selections[0].SummariseUnits(),
                    Discriminations = TrialAnalyses.Discriminations(selections, workers),
                    Tuning = TrialAnalyses.Tuning(selections[0], workers),
                }
        );
        fitted = [.. selections.Zip(estimates, (selection, own) => new FittedAnswer(selection, own.Estimate))];
        var judged = rest with
        {
            Estimates = [.. estimates.Select(own => own with { Estimate = own.Estimate with { CarryOn = null } })],
            Warnings =
            [
                .. SelectionWarnings.Of(selections[0], estimates[0]),
                .. rest.Warnings,
                .. DriftWarnings.OfSlowSynergy(
                    estimates[0],
                    rest.Warnings,
                    quick.Input.Config.Analysis.Epochs.Count > 0
                ),
            ],
        };
        return failure is null ? judged : judged.Failed(failure);
    }

    private static Warning[] DataWarnings(Selection selection, Workers workers)
    {
        Warning[] found = [.. DesignWarnings.Of(selection), .. RepeatWarnings.Of(selection)];
        return [.. found, .. DriftWarnings.OfState(selection, found, workers)];
    }

    // No method's values depend on which others run, so this gives what one run of them all would.
    private EvaluationResult WithMethods(EvaluationResult answered, EstimatorOptions options, Workers workers)
    {
        PopulationEstimate Complete(Selection selection, PopulationEstimate own)
        {
            if (headlineOnly && own.Estimate.Answer is not null)
            {
                return own;
            }

            var added = thoroughCache.Estimate(selection, options, workers).Estimate;
            var terms = own.Estimate with
            {
                DirectPlugIn = added.DirectPlugIn,
                Paper = added.Paper,
                SmallBin = added.SmallBin,
            };
            var measuring = MethodTable.Measuring.In(options.Methods);
            return own with
            {
                Estimate = measuring.Aggregate(terms, (all, method) => method.Write(all, method.Read(added))),
            };
        }

        return options.Methods == Methods.None
            ? answered
            : answered with
            {
                Estimates = [.. Selection.All(answered.Input).Zip(answered.Estimates, Complete)],
            };
    }

    private EvaluationResult WithTrends(EvaluationResult result, Workers workers)
    {
        PopulationEstimate Add(PopulationEstimate own, Selection selection) =>
            !headlineOnly || own.Estimate.Answer is null ? Trends.AddTo(own, selection, thoroughCache, workers)
            : ReferenceEquals(own, result.Estimates[0]) ? Trends.AddForForecast(own, selection, thoroughCache, workers)
            : own;
        return result with { Estimates = [.. result.Estimates.Zip(Selection.All(result.Input), Add)] };
    }

    private EvaluationResult Run(
        EvaluationStage stage,
        EvaluationResult earlier,
        Func<EvaluationResult, EvaluationResult> compute
    )
    {
        var (started, result) = (Stopwatch.GetTimestamp(), earlier with { Stage = stage });
        try
        {
            result = compute(result).Checked();
            var pass = new KeyValuePair<string, object?>("pass", stage.ToString().ToLowerInvariant());
            Telemetry.EvaluationSeconds.Record(Stopwatch.GetElapsedTime(started).TotalSeconds, pass);
        }
        catch (Exception error)
        {
            result = result.Failed(error);
        }

        return result with
        {
            Time = clock.Now,
        };
    }
}
