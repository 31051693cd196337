using NoiseSynergy.Streaming.Binning;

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
    public static SelectedRepeats Of(EvaluationInput input, int stimulus)
    {
        var (name, accumulator, analysis) = (
            input.Config.Stimuli[stimulus].Name,
            input.Data.Stimuli[stimulus],
            input.Config.Analysis
        );
        var excluded = analysis
            .ExcludedRepeats.Where(repeat => repeat.Stimulus.Length == 0 || repeat.Stimulus == name)
            .Select(repeat => repeat.Number)
            .ToHashSet();
        var kept = accumulator
            .Repeats.Index()
            .Where(entry =>
                !excluded.Contains(entry.Index + 1) && !input.Data.Aborted.Contains(new(stimulus, entry.Item.Onset))
            )
            .TakeLast(analysis.LastRepeats > 0 ? analysis.LastRepeats : int.MaxValue)
            .ToArray();
        return new(
            name,
            accumulator,
            [.. kept.Select(entry => entry.Item)],
            [.. kept.Select(entry => entry.Index + 1)]
        );
    }

    public SelectedRepeats Where(Func<int, bool> keepsIndex) =>
        this with
        {
            Repeats = [.. Repeats.Where((_, i) => keepsIndex(i))],
            Numbers = [.. Numbers.Where((_, i) => keepsIndex(i))],
        };
}
