using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Inference;
using NoiseSynergy.Estimators.Numerics;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Evaluation;

/// <summary>Turns accumulated repeats into estimates, in two passes. Each pass takes one call at a time.</summary>
internal sealed class Evaluator(Workers workers, MemoryBudget budget, Func<DateTimeOffset> now)
{
    private readonly EstimateCache quickCache = new();
    private readonly EstimateCache thoroughCache = new();

    /// <summary>The resummed values alone, ahead of all other work.</summary>
    public EvaluationResult Quick(EvaluationInput input) => Guarded("quick", input, () =>
        {
            var urgent = workers with { Urgent = true };
            var options = input.Config.Analysis.ToEstimatorOptions();
            Selection[] selections = [.. Selection.All(input)];
            budget.CheckRoomFor(selections.Max(selection => selection.WorkingBytes));
            PopulationEstimate[] estimates =
            [
                .. selections.Select(selection =>
                    Estimate(
                        selection,
                        options with
                        {
                            Methods = options.Methods & Methods.Resummed,
                            Intervals = false,
                        },
                        quickCache,
                        urgent
                    )
                ),
            ];
            quickCache.ForgetUnused();
            return new(input, now(), estimates, [.. SelectionWarnings.Of(selections[0], estimates[0])]);
        });

    /// <summary>
    /// Adds the other methods, intervals, verdicts and warnings; then the trends. Ends early if cancelled.
    /// </summary>
    public IEnumerable<EvaluationResult> Thorough(EvaluationResult quick, CancellationToken outdated)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(outdated, workers.Cancellation);
        var (input, patient) = (quick.Input, workers with { Cancellation = stop.Token });
        Selection[] selections = [.. Selection.All(input)];
        var result = quick;
        Func<EvaluationResult>[] stages =
        [
            () => Checked(quick, selections, patient),
            () =>
                result with
                {
                    Estimates =
                    [
                        .. selections.Zip(result.Estimates, (selection, estimate) =>
                            WithTrend(selection, estimate, patient)
                        ),
                    ],
                    Complete = true,
                },
        ];
        foreach (var stage in stages.TakeWhile(_ => !result.Complete))
        {
            result = Guarded(ReferenceEquals(result, quick) ? "checks" : "trend", input, stage) with { Time = now() };
            if (stop.IsCancellationRequested)
            {
                yield break;
            }

            yield return result;
        }

        thoroughCache.ForgetUnused();
    }

    private static PopulationEstimate Estimate(
        Selection selection,
        EstimatorOptions options,
        EstimateCache cache,
        Workers workers
    ) =>
        new(
            selection.Population,
            selection.Stimulus,
            selection.BinSeconds,
            selection.History,
            selection.MultiSpikeShare,
            workers.Run(() => cache.Estimate(selection.ToResponses(), options, workers))
        );

    // The numbers of repeats are fixed, so a live run computes each point once, and ends with the same trend as
    // analyze.
    private static IEnumerable<int> Ladder(Estimate estimate) =>
        Enumerable
            .Range(3, 13)
            .SelectMany(power => estimate.Units <= 128 ? new[] { 1 << power, 3 << (power - 1) } : [1 << power])
            .TakeWhile(repeats => repeats < estimate.Repeats);

    private EvaluationResult Checked(EvaluationResult quick, Selection[] selections, Workers patient)
    {
        var options = quick.Input.Config.Analysis.ToEstimatorOptions();
        var estimates = options is { Methods: Methods.Resummed, Intervals: false }
            ? quick.Estimates
            : [.. selections.Select(selection => Estimate(selection, options, thoroughCache, patient))];
        return quick with
        {
            Estimates = estimates,
            Warnings =
            [
                .. SelectionWarnings.Of(selections[0], estimates[0]),
                .. patient.Run(() => RepeatWarnings.Of(selections[0]).ToArray()),
            ],
            Units = patient.Run(() => Evaluation.Details.UnitSummaries.Of(selections[0])),
        };
    }

    private PopulationEstimate WithTrend(Selection selection, PopulationEstimate current, Workers patient)
    {
        var analysis = selection.Input.Config.Analysis;
        if (!analysis.Intervals || current.Estimate.Repeats < 2)
        {
            return current;
        }

        var options = analysis.ToEstimatorOptions() with
        {
            Methods = analysis.Methods & (Methods.Resummed | Methods.Chain | Methods.Direct),
            Rough = true,
        };
        var numbers = selection.Scarcest.Numbers;
        TrendPoint[] trend =
        [
            .. Ladder(current.Estimate)
                .Select(repeats => new TrendPoint(
                    numbers[repeats - 1],
                    Estimate(selection.First(repeats), options, thoroughCache, patient).Estimate
                )),
            new(numbers[^1], current.Estimate),
        ];
        var forecast = Forecast.From([.. trend.Select(point => point.Estimate)], information =>
            analysis.Precision.BitsPerBin(information, current.BinSeconds)
        );
        return current with { Trend = trend, Forecast = forecast };
    }

    private EvaluationResult Guarded(string pass, EvaluationInput input, Func<EvaluationResult> evaluate)
    {
        var started = System.Diagnostics.Stopwatch.GetTimestamp();
        try
        {
            var result = evaluate();
            Telemetry.EvaluationSeconds.Record(
                System.Diagnostics.Stopwatch.GetElapsedTime(started).TotalSeconds,
                new KeyValuePair<string, object?>("pass", pass)
            );
            return result;
        }
        catch (Exception error)
        {
            return EvaluationResult.Failure(input, now(), error);
        }
    }
}
