using System.Reactive.Linq;
using NoiseSynergy.Streaming.Admission;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Binning;

/// <summary>
/// The Rx stages between batches and snapshots. They run on the caller's thread and never read a wall clock.
/// </summary>
internal static class BinningOperators
{
    /// <summary>One step for each batch, and a last one when the batches end.</summary>
    public static IObservable<BinningStep> BinIntoRepeats(
        this IObservable<AdmittedBatch> batches,
        ExperimentConfig config
    ) =>
        Observable.Defer(() =>
        {
            var binner = new RepeatBinner(config);
            return batches.Select(binner.Add).Concat(Observable.Defer(() => Observable.Return(binner.Finish())));
        });

    /// <summary>The empty snapshot, then one after each step.</summary>
    public static IObservable<Snapshot> Accumulate(this IObservable<BinningStep> steps, ExperimentConfig config)
    {
        var empty = Snapshot.Empty(config);
        return steps.Scan(empty, (snapshot, step) => snapshot.Add(step)).Prepend(empty);
    }
}
