using System.Runtime.CompilerServices;

namespace NoiseSynergy.Estimators.Decoding;

/// <summary>
/// Trials with the same response have the same log-odds, which are then worked out once. Few units, or sparse ones,
/// give far fewer kinds of response than trials.
/// </summary>
internal sealed class AlikeTrials : IEqualityComparer<int>
{
    private readonly Trials trials;
    private readonly int[] kinds;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public AlikeTrials(Trials trials)
    {
        (this.trials, kinds, All) = (trials, new int[trials.Count], new (int, int)[trials.Count]);
        var (firsts, next) = (new Dictionary<int, int>(trials.Count, this), new int[trials.Count + 1]);
        for (var trial = 0; trial < trials.Count; trial++)
        {
            kinds[trial] = firsts.TryAdd(trial, trial) ? trial : firsts[trial];
            next[kinds[trial] + 1]++;
        }

        for (var kind = 1; kind < next.Length; kind++)
        {
            next[kind] += next[kind - 1];
        }

        for (var (bin, trial) = (0, 0); bin < trials.Bins; bin++)
        {
            for (; trial < trials.Index(bin + 1, 0); trial++)
            {
                All[next[kinds[trial]]++] = (bin, trial);
            }
        }
    }

    /// <summary>Every trial, those that are alike together.</summary>
    public (int Bin, int Trial)[] All { get; }

    /// <summary>Puts those that are alike together.</summary>
    public void Sort((int Bin, int Trial)[] some) => Array.Sort(Array.ConvertAll(some, one => kinds[one.Trial]), some);

    /// <summary>Takes the first off a sorted list, with all that are like it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<(int Bin, int Trial)> Take(scoped ref ReadOnlySpan<(int Bin, int Trial)> sorted)
    {
        var count = 1;
        while (count < sorted.Length && kinds[sorted[count].Trial] == kinds[sorted[0].Trial])
        {
            count++;
        }

        var taken = sorted[..count];
        sorted = sorted[count..];
        return taken;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    bool IEqualityComparer<int>.Equals(int x, int y) =>
        trials[x].Units.SequenceEqual(trials[y].Units)
        && (!trials.Law.IsPoisson || trials[x].Sizes.SequenceEqual(trials[y].Sizes));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    int IEqualityComparer<int>.GetHashCode(int trial)
    {
        var fired = trials[trial];
        var hash = 0UL;
        for (var i = 0; i < fired.Length; i++)
        {
            hash =
                hash * 0x9E3779B97F4A7C15
                + ((ulong)fired.Units[i] << 32 | BitConverter.SingleToUInt32Bits(fired.Sizes[i]));
            hash ^= hash >> 29;
        }

        return hash.GetHashCode();
    }
}
