using System.CommandLine;
using System.Text.Encodings.Web;
using System.Text.Json;
using NoiseSynergy.Cli.Display;
using NoiseSynergy.Cli.Options;
using NoiseSynergy.Recordings;
using NoiseSynergy.Streaming.Model;
using static System.FormattableString;

namespace NoiseSynergy.Cli.Commands;

internal static class InspectCommand
{
    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web)
    {
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    public static Command Create(Terminal terminal)
    {
        var command = new Command("inspect", "Say what is in a file, before any filter, and how to analyse it.");
        var options = new ReaderOptions(command);
        var json = OptionTypes.Flag("--json", "Print it as JSON.").On(command);
        command.SetAction(
            async (given, cancellation) =>
            {
                var (opened, read) = await options.ReadAsync(given, new Analysis().BinWidth, terminal, cancellation);
                using var file = opened;
                var summary = Summarise(
                    file,
                    read,
                    given.Tokens.Skip(1).Select(token => token.Value).Where(word => word != "--json")
                );
                await terminal.Out.WriteLineAsync(
                    given.GetValue(json)
                        ? JsonSerializer.Serialize(summary, Json)
                        : string.Join(Environment.NewLine, Lines(summary))
                );
            }
        );
        return command;
    }

    private static Summary Summarise(SpikeFile file, ReadOptions options, IEnumerable<string> given)
    {
        var timed =
            file.Spikes.Count > file.Spikes.Negative
            && file.Findings.Needs.Count == 0
            && !file.LaidOut
            && file.Journal is null;
        var triggers = file.Triggers;
        string[] missing = file.Journal is not null
            ? []
            :
            [
                .. file.Findings.Needs.Select(need => need.Option).Distinct(),
                .. triggers is null && options is { Onsets: null, Every: null }
                    ? ["--onsets ONSETS"]
                    : Array.Empty<string>(),
                .. triggers?.Edges is not null && options.Triggers.Lines.Count == 0
                    ? ["--ttl-line LINE"]
                    : Array.Empty<string>(),
                .. triggers?.Duration is null && options is { Duration: null, Every: null, Triggers.Frames: null }
                    ? ["--duration DURATION"]
                    : Array.Empty<string>(),
            ];
        static string Quoted(string word) =>
            word.All(c => char.IsLetterOrDigit(c) || "-_./:,=+".Contains(c) || c == Path.DirectorySeparatorChar)
                ? word
                : $"\"{word}\"";
        return new(
            file.Format,
            file.Units.Count,
            file.Spikes.Count,
            timed ? file.Spikes.First / 1e9 : null,
            timed ? file.Spikes.Last / 1e9 : null,
            file.Spikes.Negative,
            [.. file.Units.Select(unit => unit.Name).Order(Names.Order)],
            file.Units.Where(unit => file.Labels.Count > 0)
                .CountBy(file.LabelOf)
                .OrderBy(count => count.Key, Names.Order)
                .ToDictionary(),
            triggers?.Edges?.Count ?? triggers?.Pulses.Count ?? file.Journal?.RepeatCounts.Sum() ?? 0,
            file.Contents,
            [
                .. file
                    .Findings.Notes.Concat(file.Findings.Needs.Select(need => need.Reason))
                    .Concat(file.Findings.Warnings)
                    .Distinct(),
            ],
            string.Join(
                ' ',
                [
                    "noisesynergy analyze",
                    .. file.Units.Count == 0 ? ["SPIKES --onsets"] : Array.Empty<string>(),
                    .. given.Select(Quoted),
                    .. missing,
                ]
            )
        );
    }

    private static IEnumerable<string> Lines(Summary file) =>
        new[]
        {
            $"Format:   {file.Format}",
            Invariant($"Units:    {file.Units}{(file.Units > 0 ? $" ({Names.List(file.UnitNames)})" : "")}"),
            file.Labels.Count > 0
                ? $"Labels:   "
                    + $"{string.Join(", ", file.Labels.Select(label => Invariant($"{label.Value} {Names.Excerpt(label.Key)}")))}; choose with --labels"
                : null,
            Invariant($"Spikes:   {file.Spikes}")
                + (
                    file.FirstSeconds is null
                        ? ""
                        : Invariant($", from {file.FirstSeconds:0.###} to {file.LastSeconds:0.###} s")
                )
                + (file.NegativeTimes > 0 ? Invariant($"; {file.NegativeTimes} have negative times") : ""),
            Invariant($"Triggers: {file.Triggers}"),
        }
            .OfType<string>()
            .Concat(file.Contents.Select(item => $"Contains: {Names.Excerpt(item, 400)}"))
            .Concat(file.Notes.Select(note => $"Note:     {note}"))
            .Append(
                $"{Environment.NewLine}To analyse it, with the words in capitals "
                    + $"filled in:{Environment.NewLine}  {file.Command}"
            );

    /// <summary>Its properties are the JSON fields, which scripts rely on.</summary>
    private sealed record Summary(
        string Format,
        int Units,
        long Spikes,
        double? FirstSeconds,
        double? LastSeconds,
        long NegativeTimes,
        IReadOnlyList<string> UnitNames,
        IReadOnlyDictionary<string, int> Labels,
        int Triggers,
        IReadOnlyList<string> Contents,
        IReadOnlyList<string> Notes,
        string Command
    );
}
