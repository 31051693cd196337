using System.Runtime.CompilerServices;

namespace NoiseSynergy.Streaming.Binning;

/// <summary>The repeats that are announced and have not ended. They may overlap.</summary>
/// <param name="longest">The most ticks that any of them lasts.</param>
internal sealed class OpenRepeats(long longest)
{
    private readonly List<RepeatWindow> windows = [];
    private readonly List<RepeatWindow> containing = [];

    /// <summary>By onset.</summary>
    public IReadOnlyList<RepeatWindow> All => windows;

    public void Add(RepeatWindow window) => windows.Insert(StartedBy(window.Onset), window);

    public RepeatWindow[] RemoveEnded(long now)
    {
        RepeatWindow[] ended = [.. windows.Take(StartedBy(now)).Where(window => window.End <= now)];
        if (ended.Length > 0)
        {
            windows.RemoveAll(window => window.End <= now);
        }

        return ended;
    }

    /// <summary>Cuts spikes into runs that lie in the same repeats, and returns how many lie in any.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Split(SpikeColumns spikes, List<SpikeRun> runs)
    {
        var ticks = spikes.Ticks.Span;
        var (start, inside) = (0, 0);
        while (start < ticks.Length)
        {
            var (from, to) = FindContaining(ticks[start]);
            var end = spikes.First >= from && spikes.Last < to ? ticks.Length : start + 1;
            while (end < ticks.Length && ticks[end] >= from && ticks[end] < to)
            {
                end++;
            }

            foreach (var window in containing)
            {
                runs.Add(new(window, spikes, start, end - start));
            }

            inside += containing.Count > 0 ? end - start : 0;
            start = end;
        }

        return inside;
    }

    /// <summary>
    /// Lists the repeats that contain a tick, and returns a range of ticks for which that list holds.
    /// </summary>
    private (long From, long To) FindContaining(long tick)
    {
        containing.Clear();
        var started = StartedBy(tick);
        var (from, to) = (long.MinValue, started < windows.Count ? windows[started].Onset : long.MaxValue);
        for (var r = started - 1; r >= 0; r--)
        {
            var window = windows[r];
            if (window.Onset + longest <= tick)
            {
                return (Math.Max(from, window.Onset + longest), to);
            }

            if (tick < window.End)
            {
                containing.Add(window);
                (from, to) = (Math.Max(from, window.Onset), Math.Min(to, window.End));
            }
            else
            {
                from = Math.Max(from, window.End);
            }
        }

        return (from, to);
    }

    /// <summary>The number of repeats that start at or before a tick.</summary>
    private int StartedBy(long tick)
    {
        var (low, high) = (0, windows.Count);
        while (low < high)
        {
            var middle = (low + high) / 2;
            (low, high) = windows[middle].Onset <= tick ? (middle + 1, high) : (low, middle);
        }

        return low;
    }
}
