using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators.Decoding;

/// <summary>
/// What the counts say about each unit's log-odds of firing in each bin. Quiet bins can be far more alike than busy
/// ones, so bins may be grouped by how much the population fires, with a prior for each group.
/// </summary>
internal sealed class RateModel
{
    // Eight do no better on a retina that is silent between events.
    private const int MostGroups = 4;

    // Fewer are too few to learn a prior from.
    private const int FewestBins = 50;

    private readonly Trials trials;
    private readonly (int[] Bins, GroupRates Rates)[] groups;

    public RateModel(Trials trials, bool grouped, Workers workers)
    {
        (this.trials, Grouped) = (trials, grouped);
        double Activity(int bin) =>
            Enumerable.Range(0, trials.Units).Sum(unit => (double)trials.Counts[unit][bin]) / trials.Repeats(bin);
        int[] order = [.. Enumerable.Range(0, trials.Bins).OrderBy(Activity)];
        var count = grouped ? Math.Clamp(trials.Bins / FewestBins, 1, MostGroups) : 1;
        groups = workers.Map(count, group =>
        {
            int[] bins = [.. order[(group * order.Length / count)..((group + 1) * order.Length / count)].Order()];
            return (bins, new GroupRates(trials, bins, workers));
        });
    }

    public bool Grouped { get; }

    /// <summary>In effect, how many numbers were fitted for each trial.</summary>
    public double ParametersPerTrial => groups.Sum(group => group.Rates.Parameters) / trials.Count;

    /// <summary>[unit][bin]: the log-odds that best predict a repeat that was not seen.</summary>
    public FloatRows Predicted() => Join((rates, _) => rates.Predicted());

    /// <summary>
    /// [unit][bin], drawn from the posterior. The data bears the same relation to such a draw as to the true values, so
    /// a decoder made from one scores on that data what the true decoder would: neither flattered nor handicapped.
    /// </summary>
    public FloatRows Draw(int number) => Join((rates, group) => rates.Draw(number * MostGroups + group));

    private FloatRows Join(Func<GroupRates, int, FloatRows> ofGroup)
    {
        var all = new FloatRows(trials.Units, trials.Bins);
        foreach (var (group, (bins, rates)) in groups.Index())
        {
            var part = ofGroup(rates, group);
            for (var unit = 0; unit < trials.Units; unit++)
            {
                for (var i = 0; i < bins.Length; i++)
                {
                    all[unit][bins[i]] = part[unit][i];
                }
            }
        }

        return all;
    }
}
