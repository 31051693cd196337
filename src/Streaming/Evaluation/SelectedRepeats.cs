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
    /// <summary>Gives the shifts of its repeats, or null if they are too few or too short to have any.</summary>
    public Func<RepeatTiming?> Timing { get; private init; } = () => null;

    /// <summary>One for each stimulus, with the latest repeats if the analysis follows only those.</summary>
    public static SelectedRepeats[] All(EvaluationInput input) =>
        input.Config.Analysis.LastRepeats is > 0 and var last
            ? [.. Usable(input).Select(stimulus => stimulus.Where(index => index >= stimulus.Repeats.Count - last))]
            : Usable(input);

    /// <summary>The same with all repeats that are neither excluded nor aborted.</summary>
    public static SelectedRepeats[] Usable(EvaluationInput input)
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
        bool IsUsable(int number) =>
            !excluded.Contains(number) && !input.Data.Aborted.Contains(new(stimulus, repeats[number - 1].Onset));
        int[] numbers = [.. Enumerable.Range(1, repeats.Count).Where(IsUsable)];
        var usable = new SelectedRepeats(
            name,
            input.Data.Stimuli[stimulus],
            [.. numbers.Select(number => repeats[number - 1])],
            numbers
        );
        return usable with { Timing = () => input.TimingOf(usable) };
    }

    public SelectedRepeats Where(Func<int, bool> keepsIndex) =>
        At([.. Enumerable.Range(0, Repeats.Count).Where(keepsIndex)]);

    public SelectedRepeats At(int[] indices) =>
        this with
        {
            Repeats = [.. indices.Select(i => Repeats[i])],
            Numbers = [.. indices.Select(i => Numbers[i])],
        };
}
