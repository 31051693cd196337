using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Estimators.Decoding;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Streaming.Evaluation;

/// <summary>A selection's last fitted answer, from which those of its next few repeats start.</summary>
internal sealed record FittedAnswer(Selection Of, Estimate Estimate)
{
    // A shuffle of so many repeats leaves a twelfth of the correlations, and one of the fewest a quarter.
    private const int UsualCompared = 12,
        FewestCompared = 4;

    /// <summary>Null unless a few repeats were added, which are like the others.</summary>
    public Estimate? CarriedOn(Selection now, Estimate later, Workers workers)
    {
        // Realigning moves the earlier repeats too.
        if (Estimate.CarryOn is null || now.Trials <= Of.Trials || now.Input.Data.Realigns || !now.GoesOnFrom(Of))
        {
            return null;
        }

        // The stimuli must come in the order of the fit. Its middle repeats are the most typical.
        var inOrder = Responses.Grouped(Of.Stimuli.Zip(now.Stimuli), pair => pair.First.Repeats.Count);
        var stimuli = (
            from pair in inOrder.SelectMany(alike => alike)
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

        var sides = workers.Map(2, side =>
        {
            var chosen = stimuli.Select(each =>
            {
                var added = side == 0 ? [] : each.Added;
                return each.All.At([.. added.Concat(each.Unseen.Skip(added.Count())).Take(count)]);
            });
            return (now with { Stimuli = [.. chosen] }).ToResponses();
        });
        return Estimate.CarryOn(later, new(sides[0], sides[1], Of.Trials, now.Trials - Of.Trials), workers);
    }
}
