using System.Reactive.Linq;
using NoiseSynergy.Streaming.Admission;
using NoiseSynergy.Streaming.Binning;
using NoiseSynergy.Streaming.Evaluation;
using NoiseSynergy.Streaming.Journal;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Experiments;

/// <summary>The one pipeline, which the server, <c>analyze</c> and the embedded API all run.</summary>
internal static class DataFlow
{
    /// <summary>
    /// The state of what the journal holds, at once; then one after each group and each evaluation. Groups are handled
    /// on the caller's thread, which never waits for an estimate. Observers must return at once. It never completes.
    /// </summary>
    public static IObservable<ExperimentState> Run(
        IObservable<IReadOnlyList<Submission>> groups,
        ExperimentRecord start,
        IJournal journal,
        ExperimentServices services,
        BudgetedBinning? binned = null
    ) =>
        groups
            .Admit(start, journal.Append)
            .AsCurrentlyAnalysed(start, journal, services, Bin, binned)
            .Evaluate(start.Config, services);

    /// <inheritdoc cref="BinningStages"/>
    public static IObservable<Snapshot> Bin(IObservable<AdmittedBatch> batches, ExperimentConfig config) =>
        batches.Align(config).Bin(config).CloseRepeats(config).Accumulate(config);

    /// <summary>Puts beside each state the newest estimates that there are.</summary>
    private static IObservable<ExperimentState> Evaluate(
        this IObservable<ExperimentState> states,
        ExperimentConfig config,
        ExperimentServices services
    ) =>
        states.Publish(shared =>
        {
            var evaluator = new Evaluator(services.Pool, services.Memory, services.Scheduler, services.HeadlineOnly);
            var results = shared
                .Select(state => state.Rebinning ? null : state.ToEvaluate)
                .Evaluate(evaluator, config.EvaluationPeriod.ToTimeSpan(), services.Scheduler);
            return shared.CombineLatest(results.Prepend(null), (state, result) => state with { Evaluation = result });
        });
}
