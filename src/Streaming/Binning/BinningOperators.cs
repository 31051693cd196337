using System.Reactive.Linq;
using NoiseSynergy.Streaming.Admission;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Binning;

/// <summary>The stages from batches to snapshots, at the bin width of a configuration.</summary>
internal delegate IObservable<Snapshot> BinningStages(IObservable<AdmittedBatch> batches, ExperimentConfig config);

/// <summary>
/// Each gives one value for each batch, at once and on the caller's thread, and never reads a wall clock. Spikes are
/// lent: they are valid only until the observer returns.
/// </summary>
internal static class BinningOperators
{
    /// <summary>Says which repeats each spike falls in, and which repeats stream time has passed.</summary>
    public static IObservable<AlignedBatch> Align(this IObservable<AdmittedBatch> batches, ExperimentConfig config) =>
        Observable.Defer(() => batches.Select(new SpikeAligner(config).Align));

    /// <summary>Marks the bins in which units fire, and hands on each repeat when it has ended.</summary>
    public static IObservable<BinnedBatch> Bin(this IObservable<AlignedBatch> batches, ExperimentConfig config) =>
        Observable.Defer(() => batches.Select(new SpikeBinner(config).Bin));

    /// <summary>Decides which of the repeats that have ended are whole.</summary>
    public static IObservable<ClosedRepeats> CloseRepeats(
        this IObservable<BinnedBatch> batches,
        ExperimentConfig config
    ) => Observable.Defer(() => batches.Select(new RepeatCloser(config).Close));

    /// <summary>Adds closed repeats to the running counts of their stimuli.</summary>
    public static IObservable<Snapshot> Accumulate(this IObservable<ClosedRepeats> steps, ExperimentConfig config) =>
        steps.Scan(Snapshot.Empty(config), (snapshot, step) => snapshot.Add(step));
}
