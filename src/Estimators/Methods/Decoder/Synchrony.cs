using NoiseSynergy.Estimators.Numerics;
using static NoiseSynergy.Estimators.Decoding.DecoderSettings;

namespace NoiseSynergy.Estimators.Decoding;

/// <summary>
/// Groups of units that sometimes burst together. Bursts can have a tuning of their own, which no unit's rate shows, or
/// none, and a burst then hides what the units would have said.
/// </summary>
/// <param name="Groups">No unit is in two.</param>
internal sealed record Synchrony(int[][] Groups) : IWiring
{
    /// <summary>The most strongly correlated units are grouped first. Null if none are.</summary>
    public static Synchrony? Find(NoiseStructure noise)
    {
        List<int[]> groups = [];
        HashSet<int> taken = [];
        IEnumerable<int> With(int unit, double above) =>
            from partner in noise.Partners[unit]
            where partner.Correlation > above
            select partner.Unit;
        var firsts =
            from unit in Enumerable.Range(0, noise.Partners.Length)
            let strongest = noise.Partners[unit].Select(partner => partner.Correlation).DefaultIfEmpty().Max()
            where strongest > StrongCorrelation
            orderby strongest descending
            select unit;
        foreach (var first in firsts.Where(unit => !taken.Contains(unit)))
        {
            // A unit joins if it is clearly correlated with most of the members so far.
            List<int> group = [first];
            foreach (var other in With(first, 0).Except(taken))
            {
                group.AddRange(2 * With(other, 0).Intersect(group).Count() > group.Count ? [other] : []);
            }

            // Part of a chain or of the whole population is no group, and the other models suit those better.
            var outside = group.SelectMany(member => With(member, StrongCorrelation)).Except(group);
            if (group.Count > 1 && outside.Count() < group.Count)
            {
                groups.Add([.. group]);
                taken.UnionWith(group);
            }
        }

        return groups.Count > 0 && !noise.Law.IsPoisson ? new([.. groups]) : null;
    }

    /// <summary>By Gibbs sampling: the bursts are drawn given the fields, and the fields given the bursts.</summary>
    public Func<Func<RateModel, FloatRows>, Network> Fit(Trials trials, RateModel rates, Workers workers)
    {
        float[] joining = [.. Enumerable.Repeat(FirstJoining, trials.Units)];
        var fields = new FloatRows(trials.Units + Groups.Length, trials.Bins);
        fields.All.Fill(FirstBursting);
        rates.Predicted(workers).All.CopyTo(fields.All);
        for (var round = 0; round < GibbsRounds; round++)
        {
            (var evidence, joining) = DrawBursts(trials, new(fields, Groups, joining), joining, round, workers);
            rates = rates.Refit(evidence, workers, afresh: round == 0);
            fields = rates.Draw(Folds + round, workers);
        }

        return choose => new SynchronousNetwork(choose(rates), Groups, joining);
    }

    // A trial in which a group burst says next to nothing of its members' own fields, and is left out of theirs.
    private (RateEvidence Evidence, float[] Joining) DrawBursts(
        Trials trials,
        SynchronousNetwork network,
        float[] joining,
        int round,
        Workers workers
    )
    {
        var (evidence, own) = (RateEvidence.Of(trials, more: Groups.Length), network.Rates());
        var joined = new FloatRows(trials.Units, trials.Bins);
        workers.For(trials.Bins, bin =>
        {
            var (random, room) = (workers.Random(round, bin, Groups.Length), new float[Groups.Length]);
            for (var trial = trials.Index(bin, 0); trial < trials.Index(bin + 1, 0); trial++)
            {
                var fired = trials[trial];
                var bursts = network.Bursts(fired, bin, room);
                for (var g = 0; g < Groups.Length; g++)
                {
                    var burst = trials.Law.Draw(bursts[g], ref random);
                    evidence.Counts[trials.Units + g][bin] += burst;
                    foreach (var unit in burst > 0 ? Groups[g] : [])
                    {
                        var spike = fired.Units.Contains(unit) ? 1 : 0;
                        evidence.Counts[unit][bin] -= spike;
                        evidence.Repeats[unit][bin] = Math.Max(PseudoCount, evidence.Repeats[unit][bin] - 1);
                        joined[unit][bin] +=
                            spike * joining[unit] / (joining[unit] + (1 - joining[unit]) * own[unit][bin]);
                    }
                }
            }
        });

        // By Laplace's rule of succession, no unit joins always or never.
        float[] next = [.. joining],
            ofUnits = joined.Means(),
            ofGroups = evidence.Counts.Means()[trials.Units..];
        foreach (var (members, bursts) in Groups.Zip(ofGroups))
        {
            Array.ForEach(members, unit => next[unit] = (trials.Bins * ofUnits[unit] + 1) / (trials.Bins * bursts + 2));
        }

        return (evidence, next);
    }
}
