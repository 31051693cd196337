using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Estimators.Inference;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Evaluation;

/// <summary>A resummed estimate that goes on from the one before, where a fresh one would be slow.</summary>
/// <param name="Afresh">What it stands for.</param>
/// <param name="Finished">Nothing is kept then, since the estimates must not depend on how they were reached.</param>
internal sealed record RunningEstimate(Fit Afresh, bool Finished) : Node<PopulationEstimate>
{
    public override long Bytes => Afresh.Bytes;

    private Selection Of => Afresh.Of;

    private int Slices =>
        SlicedEstimate.SlicesFor(Of.Units.Count, [.. Of.Stimuli.Select(each => (each.Bins, each.Repeats.Count))]);

    public static Node<PopulationEstimate> WhereItPays(Fit afresh, bool finished) =>
        afresh
            is { Options.Methods: Methods.Resummed, Of: { History: 1, HasCounts: false, Source.Data.Realigns: false } }
        && new RunningEstimate(afresh, finished) is { Slices: > 0 } running
            ? running
            : afresh;

    protected override PopulationEstimate Compute(Computation computation)
    {
        var (shrinkage, count) = (Afresh.Options.Shrinkage, Slices);
        var earlier = computation.Earlier<Sums>(kept => Afresh.GoesOnFrom(kept.Fit));

        // Units that were identical mostly stay so, and would cost both estimates each time.
        if (earlier is { HasDuplicates: true })
        {
            computation.Keep(earlier);
            return computation.Read(Afresh);
        }

        Responses Slice(int slice) =>
            new(
                Of.Stimuli.Select(each =>
                    each.Accumulator.ToRaster(
                        Of.Units,
                        each.Repeats,
                        (each.Bins * slice / count)..(each.Bins * (slice + 1) / count)
                    )
                )
            );
        var pooled = Pooled(computation);
        var slices = pooled
            ?? SlicedEstimate.After(earlier?.Slices, count, Of.Trials, Slice, shrinkage, computation.Workers);
        var estimate = slices.ToEstimate(Of.Scarcest.Repeats.Count, computation.Workers);
        computation.Keep(new Sums(Afresh, pooled is null ? slices : null, HasDuplicates: estimate is null));
        return estimate is null ? computation.Read(Afresh) : Of.Described(estimate);
    }

    // From the sums of its stimuli, if each has them.
    private SlicedEstimate? Pooled(Computation computation)
    {
        Node[] parts =
        [
            .. Of.Stimuli.Select(each => WhereItPays(new(Of with { Stimuli = [each] }, Afresh.Options), Finished)),
        ];
        var sums =
            parts.Length > 1 && parts.All(part => part is RunningEstimate)
                ? Array.ConvertAll(parts, part => computation.ResultOf(part).Kept as Sums)
                : [null];
        return sums.All(part => part is { HasDuplicates: false })
            ? SlicedEstimate.Pooled(sums.Select(part => part!.Slices!))
            : null;
    }

    private sealed record Sums(Fit Fit, SlicedEstimate? Slices, bool HasDuplicates);
}
