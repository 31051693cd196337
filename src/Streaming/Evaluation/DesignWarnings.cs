using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Diagnostics;
using NoiseSynergy.Estimators.Numerics;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Evaluation;

/// <summary>Warns where the way that data was taken or saved makes information of its own.</summary>
internal static class DesignWarnings
{
    // A stretch may pass the next onset by this share, as when a duration is rounded up.
    private const double OverlapAllowed = 0.02;

    // With this many steps of time in a bin, one more or less changes its firing by under 5%.
    private const double EnoughSteps = 20,
        WholeSteps = 0.01;

    // With more blocks of each stimulus, drift is on all sides alike.
    private const int MostBlocks = 3;

    public static IEnumerable<Warning> Of(Selection selection, Workers workers) =>
        selection.Units.Count == 0
            ? []
            : new[]
            {
                Overlap(selection),
                CoarseTimes(selection),
                Blocks(selection, workers),
                Copies(selection),
            }.OfType<Warning>();

    private static Warning? Overlap(Selection selection)
    {
        var config = selection.Source.SetUp;
        var all = selection.Source.Onsets();
        int Overlapping(SelectedRepeats chosen)
        {
            // A corrected onset moves the next one too, and a window does not.
            var reach = config.Analysis.Window is { } window
                ? window.Reach
                : new(chosen.Accumulator.Bins * config.Analysis.Bin.Nanoseconds);
            var ticks = BinGrid.Ticks(config.ClockRate, reach) / (1 + OverlapAllowed);
            return chosen.Repeats.Count(repeat =>
                Array.BinarySearch(all, repeat.Onset + 1) is var place
                && (place < 0 ? ~place : place) is var next
                && next < all.Length
                && all[next] - repeat.Onset < ticks
            );
        }

        return selection.Stimuli.Sum(Overlapping) is > 0 and var count
            ? Warning.Of(
                "overlapping_trials",
                $"In {count} of {selection.Trials} trials, what is analysed reaches into the next trial, so they "
                    + $"overlap and share spikes. Shorten "
                    + $"{(config.Analysis.Window is null ? "--duration" : "--window")}, "
                    + $"or give --frames if the triggers are frames."
            )
            : null;
    }

    private static Warning? CoarseTimes(Selection selection)
    {
        var (config, bin) = (selection.Source.SetUp, selection.Source.Data.BinWidth);
        var step = Math.Max(1 / config.ClockRate, config.Grain?.ResolutionSeconds ?? 0);
        var steps = bin.Seconds / step;
        var fits = steps >= EnoughSteps || Math.Abs(steps - Math.Max(1, Math.Round(steps))) < WholeSteps;
        return fits || config.Grain?.BinSeconds > 0 || selection.Bins == selection.Stimuli.Count
            ? null
            : Warning.Of(
                "coarse_times",
                $"The spike times come in steps of {1000 * step:0.###} ms, which do not fit bins of {bin}. "
                    + $"Some bins then hold more steps than others, and that can pass for information. "
                    + $"Use a whole number of steps as the bin, or times with more precision: "
                    + $"large ones in float32 are this coarse."
            ) with
            {
                Caution = "the spike times are too coarse for these bins",
            };
    }

    private static Warning? Blocks(Selection selection, Workers workers)
    {
        int[] order =
        [
            .. from stimulus in selection.Stimuli.Index()
            from repeat in stimulus.Item.Repeats
            orderby repeat.Onset
            select stimulus.Index,
        ];
        var blocks = 1 + order.Zip(order.Skip(1)).Count(pair => pair.First != pair.Second);
        return
            selection.Stimuli.Count > 1
            && selection.Scarcest.Repeats.Count >= RepeatWarnings.FewestRepeats
            && blocks <= Math.Min(MostBlocks * selection.Stimuli.Count, order.Length / MostBlocks)
            && SteadyDrift.Shows([.. selection.Stimuli.Select(selection.SpikeCounts)], workers)
            ? Warning.Of(
                "blocked_stimuli",
                $"The stimuli were shown in {blocks} blocks, and firing drifts within them. The drift alone tells "
                    + $"the blocks apart, and passes for information about the stimulus. Interleave the stimuli."
            ) with
            {
                Caution = "the stimuli came in blocks while firing drifted",
            }
            : null;
    }

    private static Warning? Copies(Selection selection)
    {
        // In a single bin, the counts tell trials apart far better than whether units fired does.
        Raster Responses(SelectedRepeats stimulus) =>
            stimulus.Accumulator.Bins > 1
                ? selection.ToRaster(stimulus)
                : Raster.CreateCounts(1, stimulus.Repeats.Count, selection.Units.Count, (_, repeat, unit) =>
                    Math.Min(Raster.MostSpikes, stimulus.Repeats[repeat].SpikesOf(selection.Units[unit]))
                );

        return DuplicateTrials.Count(selection.Stimuli.Select(Responses)) is > 0 and var copies
            ? Warning.Of(
                "duplicate_trials",
                $"{copies} of {selection.Trials} trials are identical to an earlier one, as when trials were saved "
                    + $"twice. Held-out trials are then not new, so the information is too high and its interval "
                    + $"too narrow. Remove the copies."
            ) with
            {
                Caution = "some trials occur twice",
            }
            : null;
    }
}
