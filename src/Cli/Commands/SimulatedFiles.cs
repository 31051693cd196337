using NoiseSynergy.Reports.Export;
using NoiseSynergy.Streaming.Model;
using static System.FormattableString;

namespace NoiseSynergy.Cli.Commands;

/// <summary>Writes a simulated recording as files that analyze reads. Its names need no quoting.</summary>
internal static class SimulatedFiles
{
    private const int SorterRate = 30_000;

    /// <summary>
    /// As text, or as a Kilosort folder whose clusters are numbered from 0. Returns what to give as INPUT.
    /// </summary>
    public static string Write(Recording recording, string folder, bool asKilosort, CancellationToken cancellation)
    {
        string Seconds(long tick) => Invariant($"{tick / (decimal)recording.ClockRate:0.#########}");
        string Name(int unit) => asKilosort ? Invariant($"{unit}") : recording.Units[unit].Name;
        Action<string> Text(IEnumerable<string> lines) =>
            path => File.WriteAllLines(path, lines.TakeWhile(_ => !cancellation.IsCancellationRequested));
        Action<string> Column(Func<Spike, long> value) =>
            path =>
            {
                using var writer = new BinaryWriter(File.Create(path));
                writer.Write(NpyWriter.Header("<i8", recording.Spikes.Count(), 1));
                foreach (var spike in recording.Spikes.TakeWhile(_ => !cancellation.IsCancellationRequested))
                {
                    writer.Write(value(spike));
                }
            };

        Dictionary<string, Action<string>> files = asKilosort
            ? new()
            {
                ["spike_times.npy"] = Column(spike => (long)Math.Round(spike.Tick * SorterRate / recording.ClockRate)),
                ["spike_clusters.npy"] = Column(spike => spike.Unit),
                ["params.py"] = Text([Invariant($"sample_rate = {SorterRate}.")]),
                ["cluster_group.tsv"] = Text(
                    recording.Units.Select((_, unit) => $"{Name(unit)}\tgood").Prepend("cluster_id\tgroup")
                ),
            }
            : new()
            {
                ["spikes.csv"] = Text(
                    recording
                        .Spikes.Select(spike => $"{Name((int)spike.Unit)},{Seconds(spike.Tick)}")
                        .Prepend("unit,time_s")
                ),
            };
        files["onsets.txt"] = Text(recording.Onsets.Select(onset => Seconds(onset.Tick)));
        files["positions.csv"] = Text(
            recording
                .Units.Select((unit, i) => Invariant($"{Name(i)},{unit.Position?.X},{unit.Position?.Y}"))
                .Prepend("unit,x,y")
        );
        if (files.Keys.Select(name => Path.Combine(folder, name)).FirstOrDefault(Path.Exists) is { } taken)
        {
            throw Refuse.As(
                Refusal.AlreadyExists,
                $"'{taken}' already exists, and is not overwritten. Choose another folder with --out."
            );
        }

        Directory.CreateDirectory(folder);
        foreach (var (name, write) in files)
        {
            write(Path.Combine(folder, name));
            cancellation.ThrowIfCancellationRequested();
        }

        return asKilosort ? folder : Path.Combine(folder, "spikes.csv");
    }
}
