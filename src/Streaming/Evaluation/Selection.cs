using NoiseSynergy.Estimators;
using NoiseSynergy.Streaming.Binning;
using NoiseSynergy.Streaming.Setup;

namespace NoiseSynergy.Streaming.Evaluation;

/// <summary>The repeats of one stimulus that are to be used, by onset.</summary>
internal sealed record SelectedRepeats(string Stimulus, StimulusAccumulator Accumulator, IReadOnlyList<RepeatCounts> Repeats);

/// <summary>
/// The data behind one estimate. Units are in the order of their names and repeats in that of their onsets, so that
/// nothing computed from it depends on the order in which events arrived.
/// </summary>
/// <param name="Input">What it was selected from.</param>
/// <param name="Population">Empty for all selected units.</param>
/// <param name="Stimulus">Empty when stimuli are pooled.</param>
/// <param name="Units">Indices into the experiment's units.</param>
/// <param name="Stimuli">The repeats of each stimulus.</param>
internal sealed record Selection(EvaluationInput Input, string Population, string Stimulus, IReadOnlyList<int> Units, IReadOnlyList<SelectedRepeats> Stimuli)
{
    public double MultiSpikeShare
    {
        get
        {
            var (firing, crowded) = (0L, 0L);
            foreach (var repeat in Stimuli.SelectMany(stimulus => stimulus.Repeats))
            {
                firing += Units.Sum(unit => (long)repeat.FiringOf(unit));
                crowded += Units.Sum(unit => (long)repeat.CrowdedOf(unit));
            }

            return firing == 0 ? 0 : (double)crowded / firing;
        }
    }

    /// <summary>One for each estimate of an update, in the same order.</summary>
    public static IEnumerable<Selection> All(EvaluationInput input)
    {
        var (data, analysis) = (input.Data, input.Config.Analysis);
        SelectedRepeats[] stimuli = [.. data.Stimuli.Select((accumulator, s) => new SelectedRepeats(
            input.Config.Stimuli[s].Name, accumulator, [.. accumulator.Repeats.Where(repeat => !data.Aborted.Contains(new(s, repeat.Onset)))]))];
        SelectedRepeats[] poolable = [.. stimuli.Where(stimulus => stimulus.Repeats.Count >= 2)];
        var byName = data.Units.Index().OrderBy(unit => unit.Item.Name, Names.Order).ToArray();
        foreach (var population in analysis.Populations.Prepend(new("", analysis.Units)))
        {
            var wanted = population.Units.ToHashSet();
            int[] units = [.. byName.Where(unit => wanted.Count == 0 || wanted.Contains(unit.Item.Name)).Select(unit => unit.Index)];
            if (stimuli.Length > 1)
            {
                yield return new(input, population.Name, "", units, poolable.Length > 0 ? poolable : stimuli);
            }

            foreach (var stimulus in stimuli)
            {
                yield return new(input, population.Name, stimulus.Stimulus, units, [stimulus]);
            }
        }
    }

    public string NameOf(int selectedUnit) => Input.Data.Units[Units[selectedUnit]].Name;

    public Responses ToResponses() => new(Stimuli.Select(stimulus => stimulus.Accumulator.ToRaster(Units, stimulus.Repeats)));
}
