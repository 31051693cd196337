using System.Globalization;
using NoiseSynergy.Reports.Views;
using NoiseSynergy.Streaming.Experiments;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Dashboard;

/// <summary>
/// One use of a control on the page: what was done, with the text that was typed or the units that were picked.
/// Each edits one setting of the analysis then in force, and a note has an id, so any of them can be sent twice.
/// </summary>
internal sealed record Change(
    string Action,
    string Text = "",
    string Stimulus = "",
    IReadOnlyList<string>? Units = null,
    string Id = "",
    int Trial = 0
)
{
    public Task ApplyAsync(Experiment experiment, CancellationToken cancellation) =>
        Action switch
        {
            "note" => AddNoteAsync(experiment, cancellation),
            "startEpoch" => experiment.StartEpochAsync(Text.Trim(), null, cancellation),
            "epochFromNote" => experiment.StartEpochAtNoteAsync("", Text, cancellation),
            "split" => experiment.StartEpochAsync("after", Trial - 1, cancellation),
            "finish" => experiment.StopAsync(cancellation),
            _ => experiment.ChangeAsync(analysis => Apply(analysis, experiment.State), cancellation),
        };

    private Task<Note> AddNoteAsync(Experiment experiment, CancellationToken cancellation)
    {
        if (Id is [_, ..])
        {
            Names.Check(Id, "id");
        }

        return experiment.AddNoteAsync(Text.Trim(), cancellation, Id ?? "");
    }

    private Analysis Apply(Analysis analysis, ExperimentState state) =>
        Action switch
        {
            "bin" => analysis with { BinWidth = BinWidth(), Window = null },
            "response" => analysis with { Counts = Text == "counts" },
            "timeWindow" => analysis with { Window = TimeWindow() },
            "discriminate" => analysis with { Discriminations = [.. analysis.Discriminations.Union([Pair()])] },
            "removeDiscrimination" => analysis with
            {
                Discriminations = [.. analysis.Discriminations.Where(pair => pair.ToString() != Text)],
            },
            "defineEpoch" => analysis with { Epochs = WithEpoch(analysis.Epochs) },
            "removeEpoch" => analysis with { Epochs = [.. analysis.Epochs.Where(epoch => epoch.Name != Text)] },
            "rateMatched" => analysis with { RateMatched = Text == "on" },
            "realign" => analysis with { Realign = Text == "on" },
            "window" => analysis with { LastRepeats = LastRepeats() },
            "precision" => analysis with { Precision = WantedPrecision() },
            "stopWhen" => analysis with { StopWhen = Text.Trim() is "none" ? "" : Text.Trim() },
            "selfCheck" => analysis with { SelfCheck = Text == "on" },
            "seed" => analysis with { Seed = Seed() },
            "excludeUnits" => analysis with { ExcludedUnits = [.. analysis.ExcludedUnits.Union(KnownUnits(state))] },
            "includeUnits" => analysis with { ExcludedUnits = [.. analysis.ExcludedUnits.Except(Units ?? [])] },
            "excludeRepeats" => analysis with { ExcludedRepeats = [.. analysis.ExcludedRepeats.Union(Repeats())] },
            "includeRepeats" => analysis with { ExcludedRepeats = [.. analysis.ExcludedRepeats.Except(Repeats())] },
            "definePopulation" => analysis with
            {
                Populations = [.. Without(analysis, Text.Trim()), new(Text.Trim(), KnownUnits(state))],
            },
            "removePopulation" => analysis with { Populations = [.. Without(analysis, Text)] },
            "duration" => analysis.WithDuration(Stimulus, Time("6.66s")),
            "shiftOnsets" => analysis.WithShift(Stimulus, Time("-25ms")),
            "takeLateOnsets" => analysis with { TakeLateOnsets = true },
            "undoCorrections" => analysis with { Corrections = [], TakeLateOnsets = false },
            _ => throw Refuse.Invalid($"This page is from another version. Reload it."),
        };

    private static IEnumerable<Population> Without(Analysis analysis, string name) =>
        analysis.Populations.Where(population => population.Name != name);

    // One of the same name keeps its place, which says what it is compared with.
    private Epoch[] WithEpoch(IReadOnlyList<Epoch> epochs)
    {
        var given = Epoch.Parse(Text) ?? throw Refuse.Invalid($"Give a name and a stretch, such as {Epoch.Examples}.");
        return
        [
            .. epochs.Select(epoch => epoch.Name == given.Name ? given : epoch).UnionBy([given], epoch => epoch.Name),
        ];
    }

    private Duration BinWidth() =>
        Duration.TryParse(Text, out var width)
            ? width
            : throw Refuse.Invalid($"Give the bin width with its unit, such as 10ms.");

    private Window? TimeWindow() =>
        Window.TryParse(Text, out var window)
            ? window
            : throw Refuse.Invalid($"Give a start and an end from the onset, such as 50ms..250ms, or none.");

    private StimulusPair Pair() =>
        StimulusPair.Parse(Text)
        ?? throw Refuse.Invalid($"Give two names with a comma between, such as left*, right*.");

    private Duration? Time(string example) =>
        Corrections.TryParse(Text, out var time)
            ? time
            : throw Refuse.Invalid($"Give a time with its unit, such as {example}, or none.");

    private int LastRepeats() =>
        Text.Trim() is "" or "all" ? 0
        : int.TryParse(Text, CultureInfo.InvariantCulture, out var count) ? count
        : throw Refuse.Invalid($"Give a number of repeats, or all.");

    private int Seed() =>
        int.TryParse(Text, CultureInfo.InvariantCulture, out var seed) && seed >= 0
            ? seed
            : throw Refuse.Invalid($"Give the seed as a whole number, from 0 to {int.MaxValue}.");

    private Precision WantedPrecision() =>
        Precision.Parse(Text.Trim())
        ?? throw Refuse.Invalid($"Give the precision as a percentage such as 2%, or a rate such as 0.5bit/s.");

    private IReadOnlyList<string> KnownUnits(ExperimentState state)
    {
        if (Units is not [_, ..])
        {
            throw Refuse.Invalid($"Name at least one unit, separated by commas.");
        }

        string[] known = [.. state.Units.Select(unit => unit.Name).Order(Names.Order)];
        string[] unknown = [.. Units.Except(known)];
        return unknown.Length == 0
            ? Units
            : throw Refuse.Invalid($"There is no unit {Names.List(unknown)}. The units are {Names.List(known)}.");
    }

    private IEnumerable<RepeatNumber> Repeats()
    {
        var repeats = RepeatNumber.ParseList(Text)
            ?? throw Refuse.Invalid($"Give repeats by number, counted from 1, such as 2-4, 9.");
        return repeats.Select(repeat => repeat.Stimulus.Length > 0 ? repeat : repeat with { Stimulus = Stimulus });
    }
}
