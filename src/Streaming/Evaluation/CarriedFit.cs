using NoiseSynergy.Estimators.Decoding;
using NoiseSynergy.Estimators.Inference;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Evaluation;

/// <summary>
/// The last fitted answer, moved by the repeats since. Null unless those are a few, and like the others.
/// </summary>
/// <param name="Awaited">The fit that it stands in for.</param>
/// <param name="Quick">The estimate that the answer is added to.</param>
internal sealed record CarriedFit(Fit Awaited, Node<PopulationEstimate> Quick) : Node<PopulationEstimate?>
{
    // A shuffle of so many repeats leaves a twelfth of the correlations, and one of the fewest a quarter.
    private const int UsualCompared = 12,
        FewestCompared = 4;

    protected override PopulationEstimate? Compute(Computation computation)
    {
        var now = Awaited.Of;
        var start = now.Bins > 1 ? computation.Earlier<Start>(kept => Awaited.GoesOnFrom(kept.Fit)) : null;
        if (start is not { Fit.Of: var before } || now.Trials == before.Trials)
        {
            return null;
        }

        // The middle repeats of the fit are the most typical.
        var stimuli = (
            from pair in before.Stimuli.Zip(now.Stimuli)
            let fitted = pair.First.Repeats.Count
            select (
                All: pair.Second,
                Unseen: Enumerable
                    .Range(0, fitted)
                    .Where(UnseenRepeats.Includes)
                    .OrderBy(r => Math.Abs(2 * r - fitted)),
                Added: Enumerable.Range(fitted, pair.Second.Repeats.Count - fitted)
            )
        ).ToArray();
        var most = stimuli.Max(each => each.Added.Count());
        var count = Math.Min(Math.Max(most, UsualCompared), stimuli.Min(each => each.Unseen.Count()));
        if (count < Math.Max(most, FewestCompared))
        {
            return null;
        }

        var sides = computation.Workers.Map(2, side =>
        {
            var chosen = stimuli.Select(each =>
            {
                var added = side == 0 ? [] : each.Added;
                return each.All.At([.. added.Concat(each.Unseen.Skip(added.Count())).Take(count)]);
            });
            return (now with { Stimuli = [.. chosen] }).ToRasters();
        });
        var (later, repeats) = (
            computation.Read(Quick),
            new AddedRepeats(sides[0], sides[1], before.Trials, now.Trials - before.Trials)
        );
        return start.Answer.To(later.Estimate, repeats, computation.Workers) is { } carried
            ? later with
            {
                Estimate = carried,
            }
            : null;
    }

    /// <summary>A fit with its decoder.</summary>
    public sealed record Start(Fit Fit, CarriedAnswer Answer);
}
