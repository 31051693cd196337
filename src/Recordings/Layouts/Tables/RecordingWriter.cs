using NoiseSynergy.Streaming.Model;
using static System.FormattableString;

namespace NoiseSynergy.Recordings.Layouts.Tables;

/// <summary>
/// Writes a simulated recording as the three text files that analyze reads. Its names need no quoting.
/// </summary>
internal static class RecordingWriter
{
    public static void Write(Recording recording, string folder, CancellationToken cancellation)
    {
        string Seconds(long tick) => Invariant($"{tick / (decimal)recording.ClockRate:0.#########}");
        var spikes = recording.Spikes.Select(spike => $"{recording.Units[(int)spike.Unit].Name},{Seconds(spike.Tick)}");
        var positions = recording.Units.Select(unit => Invariant($"{unit.Name},{unit.Position?.X},{unit.Position?.Y}"));
        (string Name, IEnumerable<string> Lines)[] files =
        [
            ("spikes.csv", spikes.Prepend("unit,time_s")),
            ("onsets.txt", recording.Onsets.Select(onset => Seconds(onset.Tick))),
            ("positions.csv", positions.Prepend("unit,x,y")),
        ];
        if (files.Select(file => Path.Combine(folder, file.Name)).FirstOrDefault(Path.Exists) is { } taken)
        {
            throw Refuse.As(
                Refusal.AlreadyExists,
                $"'{taken}' already exists, and is not overwritten. Choose another folder with --out."
            );
        }

        Directory.CreateDirectory(folder);
        foreach (var (name, lines) in files)
        {
            File.WriteAllLines(Path.Combine(folder, name), lines.TakeWhile(_ => !cancellation.IsCancellationRequested));
            cancellation.ThrowIfCancellationRequested();
        }
    }
}
