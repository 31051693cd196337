using System.CommandLine;
using System.Text.Encodings.Web;
using System.Text.Json;
using NoiseSynergy.Cli.Display;
using NoiseSynergy.Cli.Options;
using NoiseSynergy.Recordings.Building;
using NoiseSynergy.Recordings.Model;
using NoiseSynergy.Recordings.Readers;
using NoiseSynergy.Reports.Views;
using NoiseSynergy.Streaming.Model;
using static System.FormattableString;

namespace NoiseSynergy.Cli.Commands;

internal static class InspectCommand
{
    /// <summary>Room for the columns of an NWB table.</summary>
    private const int LongestItem = 400,
        StimuliListed = 12;

    private const string NoDuration = "--duration DURATION";

    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web)
    {
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    public static Command Create(Terminal terminal)
    {
        var command = new Command(
            "inspect",
            "Say what is in a file, what an analysis will see of it, and how to start one."
        );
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
        var missing = file.Journal is null ? OptionsToAdd(file, options.Peek) : [];
        var seen = Seen(file, options, missing);
        var kept = seen?.Units ?? file.Units;
        var rates = notes.MissingOptions.Count == 0 ? file.Rates(kept) : [];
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
            kept.Count,
            seen?.Onsets.CountBy(onset => onset.Stimulus).OrderBy(count => count.Key, Names.Order).ToDictionary() ?? [],
            rates.Length > 0 ? new(rates[0], rates[rates.Length / 2], rates[^1]) : null,
            file.Contents,
            [.. notes.Assumptions.Concat(reasons).Concat(notes.Warnings).Distinct()],
            string.Join(' ', [start, Shell.Line(given), .. missing])
        );
    }

    /// <summary>
    /// The recording that the options give. Trials can be counted without knowing how long they last.
    /// </summary>
    private static Recording? Seen(SpikeFile file, ReadOptions options, List<string> missing)
    {
        if (
            file.Units.Count == 0
            || file.Notes.MissingOptions.Count > 0
            || missing.Intersect(["--onsets ONSETS", "--ttl-line LINE"]).Any()
        )
        {
            return null;
        }

        try
        {
            return file.ToRecording(
                missing.Contains(NoDuration) ? options with { Duration = options.BinWidth } : options
            );
        }
        catch (RefusedException refused) when (refused.Refusal != Refusal.NotFound)
        {
            file.Notes.Warnings.Add(refused.Message);
            return null;
        }
    }

    private static List<string> OptionsToAdd(SpikeFile file, ReadOptions options)
    {
        var triggers = options.Onsets is { } path
            ? RecordingFile.ReadTriggers(path, options, file.Notes)
            : file.Triggers;
        List<string> missing = [.. file.Notes.MissingOptions.Select(need => need.Option).Distinct()];
        if (triggers is null && options.Every is null)
        {
            missing.Add("--onsets ONSETS");
        }

        if (
            triggers
                ?.Edges?.Where(edge => edge.Rising)
                .CountBy(edge => edge.Line)
                .OrderBy(line => line.Key)
                .ToArray() is
            { } lines
        )
        {
            file.Contents.AddRange(lines.Select(line => Invariant($"TTL line {line.Key}: {line.Value} rising edges")));
            missing.AddRange(
                options.Triggers.Lines.Count > 0 ? []
                : lines is [var only] ? [Invariant($"--ttl-line {only.Key}")]
                : ["--ttl-line LINE"]
            );
        }

        if (triggers?.Duration is null && options is { Duration: null, Every: null, Triggers.Frames: null })
        {
            missing.Add(NoDuration);
        }

        missing.AddRange(file.HoldsCounts ? ["--response counts"] : []);
        return [.. missing.Distinct()];
    }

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
        if (file.Triggers > 0 || file.Stimuli.Count == 0)
        {
            yield return Invariant($"Triggers: {file.Triggers}");
        }

        if (file.Stimuli.Count > 0)
        {
            var trials = file
                .Stimuli.Select(stimulus => Invariant($"{stimulus.Value} of '{Names.Excerpt(stimulus.Key)}'"))
                .Take(StimuliListed);
            var more =
                file.Stimuli.Count > StimuliListed
                    ? Invariant($", and {file.Stimuli.Count - StimuliListed} more stimuli")
                    : "";
            yield return $"Trials:   {string.Join(", ", trials)}{more}";
        }

        if (file.Rates is var (lowest, median, highest))
        {
            var range = Invariant($"{lowest:0.##} to {highest:0.##} spikes a second, median {median:0.##}");
            yield return Invariant($"Rates:    {range}, in {file.AnalysedUnits} units");
        }

        var contents = file.Contents.Select(item => $"Contains: {Names.Excerpt(item, LongestItem)}");
        foreach (var line in contents.Concat(file.Notes.Select(note => $"Note:     {note}")))
        {
            yield return line;
        }

        yield return "";
        yield return file
            .Command.Split(' ')
            .Any(word => word.Length > 1 && word.All(c => char.IsAsciiLetterUpper(c) || c == ','))
            ? "To analyse it, with the words in capitals filled in:"
            : "To analyse it:";
        yield return $"  {file.Command}";
    }

    private sealed record RateRange(double Lowest, double Median, double Highest);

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
        int AnalysedUnits,
        IReadOnlyDictionary<string, int> Stimuli,
        RateRange? Rates,
        IReadOnlyList<string> Contents,
        IReadOnlyList<string> Notes,
        string Command
    );
}
