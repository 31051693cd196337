using NoiseSynergy.Recordings.Arrays;
using NoiseSynergy.Recordings.Text;
using NoiseSynergy.Streaming;
using NoiseSynergy.Streaming.Events;
using NoiseSynergy.Streaming.Setup;

namespace NoiseSynergy.Recordings;

/// <summary>Opens spike files, recognising each by its content.</summary>
internal static class RecordingFile
{
    public static SpikeFile Read(string path, ReadOptions options)
    {
        var file = new SpikeFile();
        try
        {
            using var stream = Open(path);
            if (Npy.Recognises(stream))
            {
                RasterReader.Read(Npy.Read(stream, path), options, file);
            }
            else
            {
                SpikeTableReader.Read(stream, path, file);
            }

            return file;
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    /// <summary>Puts spikes and repeats together. The result is valid until the file is disposed.</summary>
    public static Recording ToRecording(this SpikeFile file, ReadOptions options)
    {
        var onsets = options.Onsets is { } path ? OnsetReader.Read(path)
            : file.Onsets ?? throw Refuse.Invalid($"The file does not say when the repeats start. Give --onsets FILE, with one time in seconds on each line.");
        var duration = options.Duration ?? file.Duration
            ?? throw Refuse.Invalid($"Give --duration, the length of one repeat.{DurationHint(onsets)}");
        if (duration.Nanoseconds > file.Duration?.Nanoseconds)
        {
            throw Refuse.Invalid($"--duration is {duration}, but the file's repeats are only {file.Duration} long. Shorten it, or leave it out.");
        }

        return new()
        {
            Units = options.Positions is { } positions ? PositionReader.Place(file.Units, positions) : file.Units,
            Stimuli = [.. onsets.Select(onset => onset.Stimulus).Distinct().Order(Names.Order).Select(name => new Stimulus(name.Length > 0 ? name : Stimulus.DefaultName, duration))],
            Onsets = onsets,
            Spikes = file.Spikes,
            End = file.End,
        };
    }

    internal static FileStream Open(string path) => File.Exists(path)
        ? new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, 1 << 16)
        : throw Refuse.As(Refusal.NotFound, $"There is no file '{path}'. Check the path.");

    private static string DurationHint(IReadOnlyList<Onset> onsets)
    {
        long[] ticks = [.. onsets.Select(onset => onset.Tick).Distinct().Order()];
        return ticks.Length < 2 ? "" : $" The closest two onsets are {new Duration(ticks.Zip(ticks.Skip(1), (a, b) => b - a).Min())} apart.";
    }
}
