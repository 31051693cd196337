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
        BudgetedBinning? binned = null,
        ResultStore? store = null
    ) =>
        groups
            .Admit(start, journal.Append)
            .AsCurrentlyAnalysed(start, journal, services, Bin, binned)
            .Evaluate(store ?? services.NewStore(start.Creation.Name), start.Config, services);

    /// <inheritdoc cref="BinningStages"/>
    public static IObservable<Snapshot> Bin(IObservable<AdmittedBatch> batches, ExperimentConfig config) =>
        batches.Align(config).Bin(config).CloseRepeats(config).Accumulate(config);

    /// <summary>Puts beside each state its plan, and the newest results that there are.</summary>
    private static IObservable<ExperimentState> Evaluate(
        this IObservable<ExperimentState> states,
        ResultStore store,
        ExperimentConfig config,
        ExperimentServices services
    )
    {
        Plan Next(Plan? last, EvaluationInput input) =>
            last?.Input == input ? last : new(input, (last?.Order ?? 0) + 1, services.Extent);
        return states
            .Scan(default(ExperimentState)!, (last, state) => state with { Plan = Next(last?.Plan, state.ToEvaluate) })
            .Publish(planned =>
            {
                var plans = planned.Select(state => state.Plan!).DistinctUntilChanged();
                var results = EvaluationScheduler.Run(
                    plans,
                    store,
                    config.EvaluationPeriod.ToTimeSpan(),
                    services.Scheduler
                );
                return planned.CombineLatest(results.Prepend([]), (state, found) => state with { Results = found });
            });
    }
}
