using NoiseSynergy.Estimators.Numerics;
using static NoiseSynergy.Estimators.Decoding.DecoderSettings;

namespace NoiseSynergy.Estimators.Decoding;

/// <summary>
/// The posterior of each unit's field in each bin. Quiet bins can be far more alike than busy ones, so bins may be
/// grouped by how much the population fires, with a prior for each group.
/// </summary>
internal sealed class RateModel
{
    private readonly (int Units, int Bins) size;
    private readonly int[][] groups;
    private readonly GroupRates[] rates;

    private RateModel(RateEvidence evidence, int[][] groups, RateModel? start, Workers workers)
    {
        (size, this.groups) = ((evidence.Counts.Rows, evidence.Counts.Columns), groups);
        rates = workers.Map(groups.Length, g => new GroupRates(
            evidence.SelectBins(groups[g]),
            start?.rates[g],
            workers
        ));
    }

    public bool Grouped => groups.Length > 1;

    /// <summary>In effect, how many numbers were fitted.</summary>
    public double Parameters => rates.Sum(group => group.Parameters);

    public static RateModel Fit(Trials trials, bool grouped, Workers workers)
    {
        var spikes = new float[trials.Counts.Stride];
        trials.Counts.AddRows(spikes, [.. Enumerable.Repeat(1f, trials.Units)]);
        int[] order = [.. Enumerable.Range(0, trials.Bins).OrderBy(bin => spikes[bin] / trials.Repeats(bin))];
        var count = grouped ? Math.Clamp(trials.Bins / FewestBinsOfGroup, 1, MostGroupsOfBins) : 1;
        int[] Group(int g) => [.. order[(g * order.Length / count)..((g + 1) * order.Length / count)].Order()];
        return new(RateEvidence.Of(trials), [.. Enumerable.Range(0, count).Select(Group)], null, workers);
    }

    /// <summary>
    /// With the same groups of bins. Unless it is afresh it goes on from this fit, so that both have like features, and
    /// their draws differ as little as can be.
    /// </summary>
    public RateModel Refit(RateEvidence evidence, Workers workers, bool afresh = false) =>
        new(evidence, groups, afresh ? null : this, workers);

    /// <summary>[unit][bin]: the fields that best predict a repeat that was not seen.</summary>
    public FloatRows Predicted(Workers workers) => Join(g => rates[g].Predicted(), workers);

    /// <summary>
    /// [unit][bin], drawn from the posterior. The data bears the same relation to such a draw as to the true values, so
    /// a decoder made from one scores on that data what the true decoder would, with no optimism.
    /// </summary>
    public FloatRows Draw(int number, Workers workers) =>
        Join(g => rates[g].Draw(workers.Random(number, g, size.Units)), workers);

    private FloatRows Join(Func<int, FloatRows> ofGroup, Workers workers)
    {
        var all = new FloatRows(size.Units, size.Bins);
        workers.For(groups.Length, g => all.SetColumns(groups[g], ofGroup(g)));
        return all;
    }
}
