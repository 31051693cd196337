using NoiseSynergy.Estimators.Diagnostics;
using NoiseSynergy.Streaming.Binning;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Evaluation;

/// <summary>
/// The faults of <see cref="RepeatWarnings"/> where each stimulus is one bin. One brief trial may be silent by nature,
/// and a fault of the rig touches all stimuli at once, so they are sought in blocks of consecutive trials.
/// </summary>
internal static class TrialWarnings
{
    private const int LeastBlock = 10,
        MostBlocks = 100;

    public static IEnumerable<Warning> Of(Selection selection)
    {
        (int Stimulus, RepeatCounts Repeat)[] trials =
        [
            .. selection
                .Stimuli.SelectMany((stimulus, s) => stimulus.Repeats.Select(repeat => (s, repeat)))
                .OrderBy(trial => trial.repeat.Onset),
        ];
        var size = Math.Max(LeastBlock, trials.Length / MostBlocks);
        var blocks = trials.Chunk(size).Take(trials.Length / size).ToArray();
        if (blocks.Length < RepeatWarnings.FewestRepeats)
        {
            return [];
        }

        // What a block's stimuli would bring more or less than others is taken out.
        double[] Series(Func<RepeatCounts, double> firing)
        {
            double[] usual =
            [
                .. selection.Stimuli.Select(stimulus => stimulus.Repeats.Select(firing).DefaultIfEmpty().Average()),
            ];
            var perBlock = size * trials.Average(trial => usual[trial.Stimulus]);
            double Adjusted(double seen, double expected) => expected > 0 ? seen * perBlock / expected : perBlock;
            return
            [
                .. blocks.Select(block =>
                    Adjusted(block.Sum(trial => firing(trial.Repeat)), block.Sum(trial => usual[trial.Stimulus]))
                ),
            ];
        }

        Sentence Trials(int firstBlock, int count) =>
            $"trials {firstBlock * size + 1} to {(firstBlock + count) * size} of those used";

        var all = Series(repeat => selection.Units.Sum(unit => selection.Firing(repeat, unit)));
        if (RateChanges.Empty(all) is [var first, ..] empty)
        {
            return
            [
                Warning.Of(
                    "empty_repeat",
                    $"Almost no spikes in {empty.Length * size} trials, such as "
                        + $"{Trials(first, 1)}. Check whether acquisition was interrupted."
                ),
            ];
        }

        List<Warning> found = [];
        if (RepeatWarnings.Drift(all) is { } drift)
        {
            found.Add(Warning.Of("drift", RepeatWarnings.Describe(drift, Trials(drift.First, drift.Count).ToString())));
        }

        return
        [
            .. found,
            .. RepeatWarnings.OfUnits(selection, unit => Series(repeat => selection.Firing(repeat, unit))),
        ];
    }
}
