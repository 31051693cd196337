using NoiseSynergy.Streaming.Binning;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Evaluation;

/// <summary>
/// The repeats of one stimulus that are to be used, by onset, and the number that users know each by.
/// </summary>
internal sealed record SelectedRepeats(
    string Stimulus,
    StimulusAccumulator Accumulator,
    IReadOnlyList<RepeatCounts> Repeats,
    IReadOnlyList<int> Numbers
)
{
    /// <summary>One for each stimulus.</summary>
    public static SelectedRepeats[] All(EvaluationInput input)
    {
        var analysis = Exclusions.Renumbered(input.Config, input.Data);
        return [.. input.Data.Stimuli.Select((_, s) => Of(input, analysis, s))];
    }

    private static SelectedRepeats Of(EvaluationInput input, Analysis analysis, int stimulus)
    {
        var name = input.Config.Stimuli[stimulus].Name;
        var own = analysis.ExcludedRepeats.Where(repeat => repeat.Stimulus.Length == 0 || repeat.Stimulus == name);
        var excluded = own.Select(repeat => repeat.Number).ToHashSet();

        var repeats = input.Data.Stimuli[stimulus].Repeats;
        bool Usable(int number) =>
            !excluded.Contains(number) && !input.Data.Aborted.Contains(new(stimulus, repeats[number - 1].Onset));
        var most = analysis.LastRepeats > 0 ? analysis.LastRepeats : int.MaxValue;
        int[] numbers = [.. Enumerable.Range(1, repeats.Count).Where(Usable).TakeLast(most)];
        return new(name, input.Data.Stimuli[stimulus], [.. numbers.Select(number => repeats[number - 1])], numbers);
    }

    public SelectedRepeats Where(Func<int, bool> keepsIndex) =>
        this with
        {
            Repeats = [.. Repeats.Where((_, i) => keepsIndex(i))],
            Numbers = [.. Numbers.Where((_, i) => keepsIndex(i))],
        };
}
