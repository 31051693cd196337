using NoiseSynergy.Estimators.Diagnostics;
using NoiseSynergy.Streaming.Admission;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Binning;

/// <summary>A batch whose spikes are in their bins.</summary>
/// <param name="Aligned">What was binned.</param>
/// <param name="Ended">The repeats that can get no more spikes.</param>
/// <param name="LeftOpen">At the end of the stream, those that had not ended.</param>
internal sealed record BinnedBatch(AlignedBatch Aligned, Repeat[] Ended, Repeat[] LeftOpen);

/// <summary>Keeps the bins of the open repeats.</summary>
internal sealed class SpikeBinner(ExperimentConfig config)
{
    private readonly BinGrid grid = new(config.ClockRate, config.Analysis.Bin);
    private readonly Func<int, Duration> durationOf = config.ByStimulus(stimulus => stimulus.Duration);
    private readonly Dictionary<RepeatKey, Repeat> open = [];
    private byte[] ranks = [];

    public BinnedBatch Bin(AlignedBatch batch)
    {
        if (batch.Batch.AllUnits.Count > ranks.Length)
        {
            ranks = [.. ranks, .. batch.Batch.AllUnits.Skip(ranks.Length).Select(unit => SpikeSteps.RankOf(unit.Name))];
        }

        foreach (var run in batch.Runs)
        {
            if (!open.TryGetValue(run.Window.Key, out var repeat))
            {
                open[run.Window.Key] = repeat = Silent(run.Window);
            }

            repeat.Add(run.Spikes.Units.Span.Slice(run.Start, run.Length), run.Spikes.Ticks.Span[run.Start..], ranks);
        }

        return new(batch, Take(batch.Ended), batch.Batch.IsLast ? Take(batch.Interrupted) : []);
    }

    private Repeat[] Take(RepeatWindow[] windows) =>
        Array.ConvertAll(windows, window => open.Remove(window.Key, out var repeat) ? repeat : Silent(window));

    private Repeat Silent(RepeatWindow window)
    {
        var (bins, most) = (grid.Bins(durationOf(window.Key.Stimulus)), SpikeSteps.Most(config.Analysis.Realign));
        return new(window, bins, grid, config.Analysis.Counts)
        {
            Steps = bins >= Latencies.FewestBins ? new(most) : null,
        };
    }
}
