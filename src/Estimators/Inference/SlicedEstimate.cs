using System.Collections.Concurrent;
using System.Numerics;
using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Estimators.Numerics;
using NoiseSynergy.Estimators.Resummed;

namespace NoiseSynergy.Estimators.Inference;

/// <summary>
/// A resummed estimate that a new repeat updates at a cost which does not grow. The bins are cut into slices, and only
/// the sums of the stalest are made again. Every bin may have its own number of repeats, so the result is the usual
/// estimate with fewer shuffles, of data in which some bins lack the newest few.
/// </summary>
internal sealed class SlicedEstimate
{
    // No slice lacks more than one in this many trials, and an update costs as much as this many repeats would.
    private const int TrialsPerMissing = 16;

    // With fewer slices or repeats little is saved, and with fewer bins in each their overheads outweigh it.
    private const int FewestSlices = 4,
        FewestRepeats = 128,
        FewestBins = 8;

    // The sums of all slices take at most twice the raster's memory.
    private const int BitsPerPairAndSlice = 48;

    private readonly Slice[] slices;

    private SlicedEstimate(Slice[] slices) => this.slices = slices;

    /// <summary>How many slices suit such responses, or 0 if a fresh estimate is quick enough.</summary>
    public static int SlicesFor(int units, IReadOnlyList<(int Bins, int Repeats)> stimuli)
    {
        var (bins, repeats) = (stimuli.Sum(each => each.Bins), stimuli.Min(each => each.Repeats));
        var most = Math.Min(
            Math.Min(repeats / TrialsPerMissing, stimuli.Min(each => each.Bins) / FewestBins),
            (long)bins * repeats / BitsPerPairAndSlice / Math.Max(1, units)
        );
        return
            most >= FewestSlices
            && repeats >= FewestRepeats
            && MethodInput.ShufflesFor(units, bins, repeats) == MethodInput.FewestShuffles
            ? 1 << BitOperations.Log2((ulong)most)
            : 0;
    }

    /// <param name="earlier">Of the first of the same trials, with the same shrinkage.</param>
    /// <param name="count">How many slices there are.</param>
    /// <param name="trials">How many repeats there are of all stimuli together.</param>
    /// <param name="read">Gives the responses in one slice.</param>
    /// <param name="shrinkage">Null for the usual one.</param>
    /// <param name="workers">Where to compute.</param>
    public static SlicedEstimate After(
        SlicedEstimate? earlier,
        int count,
        int trials,
        Func<int, Responses> read,
        double? shrinkage,
        Workers workers
    )
    {
        var slices = earlier?.slices.Length == count ? [.. earlier.slices] : new Slice[count];
        var added = trials - slices.Max(slice => slice?.Trials ?? 0);
        var share = (int)Math.Ceiling((double)count * TrialsPerMissing * added / trials);
        int[] stalest = [.. Enumerable.Range(0, count).OrderBy(s => slices[s]?.Trials).Take(share)];
        ConcurrentDictionary<int, PairTerms> terms = [];
        workers.For(stalest.Length, i =>
        {
            var responses = read(stalest[i]);
            var moments = new Moments(responses, workers);
            (ExpansionSums? sums, ShuffledSums[] shuffles) = (null, []);
            workers.Invoke(
                () => sums = ExpansionSums.Of(responses, moments, shrinkage, workers, terms),
                () =>
                    shuffles = ShuffledSums.Of(responses, moments, shrinkage, MethodInput.FewestRoughShuffles, workers)
            );
            slices[stalest[i]] = new(trials, sums!, shuffles);
        });
        return new(slices);
    }

    /// <summary>Of the same units under several stimuli. It is only to be read, and not updated.</summary>
    public static SlicedEstimate Pooled(IEnumerable<SlicedEstimate> stimuli) =>
        new([.. stimuli.SelectMany(stimulus => stimulus.slices)]);

    /// <summary>Null if two units are identical, since one of them must then be left out.</summary>
    public Estimate? ToEstimate(int repeats, Workers workers)
    {
        var sums = ExpansionSums.Join([.. slices.Select(slice => slice.Sums)]);
        var means = sums.Moments.Means;
        if (MethodInput.FindDuplicates(sums.Moments, counts: null).Count > 0)
        {
            return null;
        }

        var expansion = new FastExpansion(sums, workers);
        var values = expansion.Corrected(ShuffledSums.Join([.. slices.Select(slice => slice.Shuffles)]));
        var estimate = new Estimate
        {
            Units = means.Length,
            Bins = sums.Moments.Bins,
            Repeats = repeats,
            Resummed = values.IsFinite ? values.InBits() : null,
            PlugIn = ResummedMethod.InBits(expansion.PlugIn),
        };
        return VerdictRules.Judged(estimate, expansion.Faults(values));
    }

    private sealed record Slice(int Trials, ExpansionSums Sums, ShuffledSums[] Shuffles);
}
