using NoiseSynergy.Streaming.Setup;

namespace NoiseSynergy.Streaming.Evaluation;

/// <summary>Says where an estimate is not of what the user asked for.</summary>
internal static class SelectionWarnings
{
    public static IEnumerable<Warning> Of(Selection selection, PopulationEstimate estimate)
    {
        var (config, data) = (selection.Input.Config, selection.Input.Data);
        if (estimate.Estimate.Duplicates is [_, ..] duplicates)
        {
            var pairs = duplicates.Take(5).Select(pair => $"'{selection.NameOf(pair.LeftOut)}' like '{selection.NameOf(pair.Kept)}'");
            yield return Warning.Of("duplicate_units", $"{duplicates.Count} units fire exactly like another and are left out: {string.Join(", ", pairs)}. Check the spike sorting.") with
            {
                Units = [.. duplicates.SelectMany(pair => new[] { pair.Kept, pair.LeftOut }).Distinct().Select(selection.NameOf)],
            };
        }

        var started = selection.Stimuli.Any(stimulus => stimulus.Repeats.Count > 0);
        var named = config.Analysis.Populations.SelectMany(population => population.Units).Concat(config.Analysis.Units);
        if (started && named.Except(data.Units.Select(unit => unit.Name)).ToArray() is [_, ..] unknown)
        {
            yield return Warning.Of("unknown_units", $"The analysis names units that have not appeared: {Names.List(unknown)}. Check their spelling.") with { Units = unknown };
        }

        if (config.Stimuli.Select(stimulus => stimulus.Name).Except(selection.Stimuli.Select(stimulus => stimulus.Stimulus)).ToArray() is [_, ..] waiting)
        {
            yield return Warning.Of("stimuli_not_pooled", $"The pooled estimate leaves out stimuli with fewer than 2 repeats: {Names.List(waiting)}.");
        }
    }
}
