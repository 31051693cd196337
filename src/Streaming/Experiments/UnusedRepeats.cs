using NoiseSynergy.Streaming.Admission;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Experiments;

/// <summary>Makes warnings name the repeats that they are about.</summary>
internal static class UnusedRepeats
{
    private const int MostListed = 1_000,
        MostInMessage = 12;

    /// <summary>One warning for each stimulus that has aborted repeats.</summary>
    public static IEnumerable<Warning> Aborted(ExperimentState state) =>
        ByStimulus(
            state,
            state.Snapshot.Data.Aborted,
            "aborted_repeats",
            "are left out, because their sender aborted them, or part of them was lost to a restart or a gap."
        );

    public static IEnumerable<Warning> MissingLateSpikes(ExperimentState state) =>
        ByStimulus(
            state,
            state.Snapshot.Incomplete.Except(state.Snapshot.Data.Aborted),
            "incomplete_repeats",
            "lack spikes that came too late. Exclude them if those are many, or analyze the journal, which uses all."
        );

    public static Warning About(this Warning warning, IEnumerable<RepeatKey> dropped) =>
        warning with
        {
            Onsets = [.. dropped.Select(key => key.Onset).Take(MostListed)],
        };

    private static IEnumerable<Warning> ByStimulus(
        ExperimentState state,
        IEnumerable<RepeatKey> keys,
        string code,
        string what
    )
    {
        foreach (var group in keys.GroupBy(key => key.Stimulus).OrderBy(group => group.Key))
        {
            var (stimulus, name) = (state.Snapshot.Data.Stimuli[group.Key], state.Config.Stimuli[group.Key].Name);
            int[] numbers = [.. group.Select(key => stimulus.NumberOf(key.Onset)).Where(number => number > 0).Order()];
            if (numbers.Length > 0)
            {
                var listed =
                    string.Join(", ", numbers.Take(MostInMessage)) + (numbers.Length > MostInMessage ? ", ..." : "");
                var of = state.Config.Stimuli.Count > 1 ? $" of '{name}'" : "";
                yield return Warning.Of(code, $"{numbers.Length} repeats{of} ({listed}) {what}") with
                {
                    Stimulus = name,
                    Repeats = numbers[..Math.Min(numbers.Length, MostListed)],
                };
            }
        }
    }
}
