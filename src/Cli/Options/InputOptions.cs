using System.CommandLine;
using NoiseSynergy.Cli.Display;
using NoiseSynergy.Recordings.Building;
using NoiseSynergy.Recordings.Model;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Cli.Options;

/// <summary>An opened recording, and the experiment that analyses it as asked.</summary>
internal sealed record Input(string Name, Recording Recording, ExperimentConfig Config, SpikeFile File) : IDisposable
{
    public void Dispose() => File.Dispose();
}

/// <summary>The argument and options that analyze and replay share.</summary>
internal sealed class InputOptions(Command command)
{
    private readonly ReaderOptions files = new(command);
    private readonly AnalysisOptions analysis = new(command);
    private readonly CorrectionOptions corrections = new(command);

    public async Task<Input> OpenAsync(ParseResult given, Terminal terminal, CancellationToken cancellation)
    {
        var chosen = analysis.Apply(given, new());
        var (file, options) = await files.ReadAsync(given, chosen, terminal, cancellation);
        try
        {
            var recording = ToRecording(given, file, options);
            chosen = file is { HoldsCounts: true, TrialLength: { } window }
                ? OfCounts(given, chosen, file, window)
                : chosen;
            chosen = WithEpochsOfTrials(chosen, recording, file);
            AnalysisOptions.CheckNames(
                chosen with
                {
                    Window = file.Journal?.Analysis.Window ?? chosen.Window,
                },
                recording
            );
            var config = recording.ToConfig(file.Journal is { } state ? analysis.Apply(given, state.Analysis) : chosen);
            config.Validate();
            var fileName = Path.GetFileName(Path.TrimEndingDirectorySeparator(Path.GetFullPath(file.Path)));
            return new(file.Journal?.Creation.Name ?? Names.Excerpt(fileName), recording, config, file);
        }
        catch
        {
            file.Dispose();
            throw;
        }
        finally
        {
            file.Notes.Assumptions.Distinct().ToList().ForEach(note => terminal.Note($"note: {note}"));
        }
    }

    // Numbers that no stimulus's repeats reach can only mean trials.
    private static Analysis WithEpochsOfTrials(Analysis chosen, Recording recording, SpikeFile file)
    {
        var repeats = recording.Onsets.CountBy(onset => onset.Stimulus).Max(each => (int?)each.Value) ?? 0;
        if (
            file.Journal is not null
            || !chosen.Epochs.Any(epoch =>
                !epoch.OfTrials && epoch.First > repeats && epoch.First <= recording.Onsets.Count
            )
        )
        {
            return chosen;
        }

        file.Notes.Note(
            $"No stimulus has over {repeats} repeats, so --epoch is taken to count the trials of all together."
        );
        return chosen with { Epochs = [.. chosen.Epochs.Select(epoch => epoch with { OfTrials = !epoch.IsTimed })] };
    }

    private Analysis OfCounts(ParseResult given, Analysis chosen, SpikeFile file, Duration window)
    {
        if (analysis.SetsBin(given) && chosen.BinWidth != window)
        {
            throw Refuse.Invalid($"'{file.Path}' holds counts, whose window of {window} is one bin. Leave out --bin.");
        }

        if (!chosen.Counts)
        {
            file.Notes.Note(
                $"The information is that of whether each unit fired. To use its count, give --response counts."
            );
        }

        return chosen with
        {
            BinWidth = window,
        };
    }

    private Recording ToRecording(ParseResult given, SpikeFile file, ReadOptions options)
    {
        if (file.Journal is { } state)
        {
            var stored = state.Config.Analysis;
            var corrected = corrections.Apply(given, stored) with { Window = analysis.Apply(given, stored).Window };
            return CorrectedJournal.ToRecording(file, options, corrected);
        }

        corrections.RefuseWithoutJournal(given);
        return file.ToRecording(options);
    }
}
