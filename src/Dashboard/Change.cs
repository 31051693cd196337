using System.Globalization;
using NoiseSynergy.Streaming.Experiments;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Dashboard;

/// <summary>
/// One use of a control on the page: what was done, with the text that was typed or the units that were picked.
/// </summary>
internal sealed record Change(
    string Action,
    string Text = "",
    string Stimulus = "",
    IReadOnlyList<string>? Units = null
)
{
    public Task ApplyAsync(Experiment experiment, CancellationToken cancellation) =>
        Action switch
        {
            "note" => experiment.AddNoteAsync(Text.Trim(), cancellation),
            "finish" => experiment.StopAsync(cancellation),
            _ => experiment.ChangeAsync(analysis => Apply(analysis, experiment.State), cancellation),
        };

    private Analysis Apply(Analysis analysis, ExperimentState state) =>
        Action switch
        {
            "bin" => analysis with
            {
                BinWidth = Duration.TryParse(Text, out var width)
                    ? width
                    : throw Refuse.Invalid($"Give the bin width with its unit, such as 10ms."),
            },
            "window" => analysis with
            {
                LastRepeats =
                    Text.Trim() is "" or "all" ? 0
                    : int.TryParse(Text, CultureInfo.InvariantCulture, out var count) ? count
                    : throw Refuse.Invalid($"Give a number of repeats, or all."),
            },
            "precision" => analysis with
            {
                Precision = Precision.Parse(Text.Trim())
                    ?? throw Refuse.Invalid(
                        $"Give the precision as a percentage such as 2%, or a rate such as 0.5bit/s."
                    ),
            },
            "excludeUnits" => analysis with { ExcludedUnits = [.. analysis.ExcludedUnits.Union(KnownUnits(state))] },
            "includeUnits" => analysis with { ExcludedUnits = [.. analysis.ExcludedUnits.Except(Units ?? [])] },
            "excludeRepeats" => analysis with { ExcludedRepeats = [.. analysis.ExcludedRepeats.Union(Repeats())] },
            "includeRepeats" => analysis with { ExcludedRepeats = [.. analysis.ExcludedRepeats.Except(Repeats())] },
            "definePopulation" => analysis with
            {
                Populations =
                [
                    .. analysis.Populations.Where(other => other.Name != Text.Trim()),
                    new(Text.Trim(), KnownUnits(state)),
                ],
            },
            "removePopulation" => analysis with
            {
                Populations = [.. analysis.Populations.Where(other => other.Name != Text)],
            },
            _ => throw Refuse.Invalid($"This page is from another version. Reload it."),
        };

    private IReadOnlyList<string> KnownUnits(ExperimentState state)
    {
        string[] known = [.. state.Units.Select(unit => unit.Name).Order(Names.Order)];
        return Units is not [_, ..] ? throw Refuse.Invalid($"Name at least one unit, separated by commas.")
            : Units.Except(known).ToArray() is [_, ..] unknown
                ? throw Refuse.Invalid($"There is no unit {Names.List(unknown)}. The units are {Names.List(known)}.")
            : Units;
    }

    private IEnumerable<RepeatNumber> Repeats() =>
        (
            RepeatNumber.ParseList(Text)
            ?? throw Refuse.Invalid($"Give repeats by number, counted from 1, such as 2-4, 9.")
        ).Select(repeat => repeat.Stimulus.Length > 0 ? repeat : repeat with { Stimulus = Stimulus });
}
