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
    private Lazy<RepeatTiming?>? timing;

    public int Bins => Accumulator.Bins;

    /// <summary>What the shifts of its repeats are found from: all usable repeats, and all units in use.</summary>
    public Selection? Timed { get; private init; }

    /// <summary>Null if its repeats are too few or too short to have any shifts.</summary>
    public RepeatTiming? Timing => timing?.Value;

    /// <summary>One for each stimulus, with all repeats that are neither excluded nor aborted.</summary>
    public static SelectedRepeats[] Usable(EvaluationInput input)
    {
        var (analysis, source) = (Numbering.Renumbered(input.Config, input.Data), input.Source);
        int[] units = [.. Selection.UnitsByName(input).Select(unit => unit.Index)];
        SelectedRepeats Timed(SelectedRepeats usable)
        {
            var all = new Selection(source, "", "", units, [usable]);
            return usable with { Timed = all, timing = new(() => RepeatTiming.Of(all)) };
        }

        return [.. input.Data.Stimuli.Select((_, s) => Timed(Of(input, analysis, s)))];
    }

    public bool Equals(SelectedRepeats? other) =>
        Repeats.Count == other?.Repeats.Count
        && StartsWith(other)
        && Numbers.SequenceEqual(other.Numbers)
        && (Timed?.Source.Data.Realigns != true || Timed == other.Timed);

    public override int GetHashCode() => HashCode.Combine(Stimulus, Numbers.Count, Numbers.Count > 0 ? Numbers[0] : 0);

    /// <summary>By identity: a repeat that is binned again is a new object.</summary>
    public bool StartsWith(SelectedRepeats other) =>
        (Stimulus, Bins) == (other.Stimulus, other.Bins)
        && other.Repeats.SequenceEqual(Repeats.Take(other.Repeats.Count), ReferenceEqualityComparer.Instance);

    /// <summary>All of them for 0.</summary>
    public SelectedRepeats Last(int count) => count > 0 ? Where(index => index >= Repeats.Count - count) : this;

    private static SelectedRepeats Of(EvaluationInput input, Analysis analysis, int stimulus)
    {
        var name = input.Config.Stimuli[stimulus].Name;
        var own = analysis.ExcludedRepeats.Where(repeat => repeat.Stimulus.Length == 0 || repeat.Stimulus == name);
        var excluded = own.Select(repeat => repeat.Number).ToHashSet();

        var repeats = input.Data.Stimuli[stimulus].Repeats;
        bool IsUsable(int number) =>
            !excluded.Contains(number) && !input.Data.Aborted.Contains(new(stimulus, repeats[number - 1].Onset));
        int[] numbers = [.. Enumerable.Range(1, repeats.Count).Where(IsUsable)];
        return new(name, input.Data.Stimuli[stimulus], [.. numbers.Select(number => repeats[number - 1])], numbers);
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
