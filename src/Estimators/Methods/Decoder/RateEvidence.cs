using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators.Decoding;

/// <summary>
/// For each [unit][bin]: so many spikes were seen in so many repeats, whose log-odds were the field plus an offset.
/// </summary>
internal sealed record RateEvidence(FiringLaw Law, FloatRows Counts, FloatRows Repeats, FloatRows Offsets)
{
    /// <summary>For units that nothing but the stimulus drives, and so many more that never fire.</summary>
    public static RateEvidence Of(Trials trials, int more = 0)
    {
        FloatRows Cells() => new(trials.Units + more, trials.Bins);
        var evidence = new RateEvidence(trials.Law, more == 0 ? trials.Counts : Cells(), Cells(), Cells());
        trials.Counts.All.CopyTo(evidence.Counts.All);
        float[] ofBins = [.. Enumerable.Range(0, trials.Bins).Select(trials.Repeats)];
        for (var unit = 0; unit < evidence.Repeats.Rows; unit++)
        {
            ofBins.CopyTo(evidence.Repeats[unit]);
        }

        return evidence;
    }

    public RateEvidence SelectBins(int[] bins) =>
        new(Law, Counts.SelectColumns(bins), Repeats.SelectColumns(bins), Offsets.SelectColumns(bins));
}
