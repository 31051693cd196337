using System.CommandLine;
using System.Text.Encodings.Web;
using System.Text.Json;
using NoiseSynergy.Cli.Display;
using NoiseSynergy.Cli.Options;
using NoiseSynergy.Recordings.Model;
using NoiseSynergy.Streaming.Model;
using static System.FormattableString;

namespace NoiseSynergy.Cli.Commands;

internal static class InspectCommand
{
    /// <summary>Room for the columns of an NWB table.</summary>
    private const int LongestItem = 400;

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
                var (opened, read) = await options.ReadAsync(given, new(), terminal, cancellation);
                using var file = opened;
                var words = given.Tokens.Skip(1).Select(token => token.Value).Where(word => word != "--json");
                var summary = Summarise(file, read, words);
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
        var notes = file.Notes;
        var hasOwnClock = !file.IsCutIntoTrials && file.Journal is null;
        var timed = file.Spikes.Count > file.Spikes.Negative && notes.MissingOptions.Count == 0 && hasOwnClock;
        var labelled = file.Labels.Count > 0 ? file.Units : [];
        var labels = labelled.CountBy(file.LabelOf).OrderBy(count => count.Key, Names.Order).ToDictionary();
        var triggers = file.Triggers?.Edges?.Count ?? file.Triggers?.Pulses.Count ?? file.Journal?.RepeatCounts.Sum();
        var reasons = notes.MissingOptions.Select(need => need.Reason);
        var start = file.Units.Count == 0 ? "noisesynergy analyze SPIKES --onsets" : "noisesynergy analyze";
        var missing = file.Journal is null ? OptionsToAdd(file, options) : [];
        return new(
            file.Format,
            file.Units.Count,
            file.Spikes.Count,
            timed ? file.Spikes.First / 1e9 : null,
            timed ? file.Spikes.Last / 1e9 : null,
            file.Spikes.Negative,
            [.. file.Units.Select(unit => unit.Name).Order(Names.Order)],
            labels,
            triggers ?? 0,
            file.Contents,
            [.. notes.Assumptions.Concat(reasons).Concat(notes.Warnings).Distinct()],
            string.Join(' ', [start, .. given.Select(Quoted), .. missing])
        );
    }

    private static List<string> OptionsToAdd(SpikeFile file, ReadOptions options)
    {
        List<string> missing = [.. file.Notes.MissingOptions.Select(need => need.Option).Distinct()];
        if (file.Triggers is null && options is { Onsets: null, Every: null })
        {
            missing.Add("--onsets ONSETS");
        }

        if (file.Triggers?.Edges is not null && options.Triggers.Lines.Count == 0)
        {
            missing.Add("--ttl-line LINE");
        }

        if (file.Triggers?.Duration is null && options is { Duration: null, Every: null, Triggers.Frames: null })
        {
            missing.Add("--duration DURATION");
        }

        missing.AddRange(file.CountedIn is null ? [] : ["--response counts"]);
        return [.. missing.Distinct()];
    }

    private static string Quoted(string word) =>
        word.All(c => char.IsLetterOrDigit(c) || "-_./:,=+".Contains(c) || c == Path.DirectorySeparatorChar)
            ? word
            : $"\"{word}\"";

    private static IEnumerable<string> Lines(Summary file)
    {
        yield return $"Format:   {file.Format}";
        var names = file.Units > 0 ? $" ({Names.List(file.UnitNames)})" : "";
        yield return Invariant($"Units:    {file.Units}{names}");
        if (file.Labels.Count > 0)
        {
            var counts = file.Labels.Select(label => Invariant($"{label.Value} {Names.Excerpt(label.Key)}"));
            yield return $"Labels:   {string.Join(", ", counts)}; choose with --labels";
        }

        var span = file.FirstSeconds is { } first
            ? Invariant($", from {first:0.###} to {file.LastSeconds:0.###} s")
            : "";
        var negative = file.NegativeTimes > 0 ? Invariant($"; {file.NegativeTimes} have negative times") : "";
        yield return Invariant($"Spikes:   {file.Spikes}{span}{negative}");
        yield return Invariant($"Triggers: {file.Triggers}");
        var contents = file.Contents.Select(item => $"Contains: {Names.Excerpt(item, LongestItem)}");
        foreach (var line in contents.Concat(file.Notes.Select(note => $"Note:     {note}")))
        {
            yield return line;
        }

        yield return "";
        yield return "To analyse it, with the words in capitals filled in:";
        yield return $"  {file.Command}";
    }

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
