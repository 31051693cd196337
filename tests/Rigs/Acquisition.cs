using System.Globalization;
using NoiseSynergy.Recordings.Building;
using NoiseSynergy.Recordings.Model;
using NoiseSynergy.Recordings.Readers;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Tests.Rigs;

/// <summary>
/// What a rig records in one run, in samples at 30 kHz. The stimulus is marked on line 3, counted from 1.
/// </summary>
internal sealed record Acquisition((int Unit, long Sample)[] Spikes, long[] Onsets, long First, long End)
{
    public const int Rate = 30_000;
    public const int PulseLength = 300;

    public static Acquisition From(string spikes, string onsets, double seconds)
    {
        static long Samples(long nanoseconds) => (long)Math.Round(nanoseconds * (Rate / 1e9));
        var options = new ReadOptions { Onsets = onsets, Duration = Duration.FromSeconds(seconds) };
        using var file = RecordingFile.Read(spikes, options);
        var recording = file.ToRecording(options);
        int Id(Spike spike) => int.Parse(recording.Units[(int)spike.Unit].Name, CultureInfo.InvariantCulture);
        return new(
            [.. recording.Spikes.Select(spike => (Id(spike), Samples(spike.Tick)))],
            [.. recording.Onsets.Select(onset => Samples(onset.Tick))],
            0,
            Samples(recording.Onsets[^1].Tick) + (long)((seconds + 2) * Rate)
        );
    }

    /// <summary>Repeats that start once a second, from the first second on.</summary>
    public static Acquisition Regular(int repeats, long first = 0) =>
        new(
            [.. Enumerable.Range(0, 100 * (repeats + 2)).Select(i => (i % 3, first + 300L * i))],
            [.. Enumerable.Range(1, repeats).Select(repeat => first + (long)repeat * Rate)],
            first,
            first + (repeats + 3L) * Rate
        );

    /// <summary>Consecutive pieces of time, each with its spikes.</summary>
    public IEnumerable<(long Start, (int Unit, long Sample)[] Spikes)> Blocks(int length)
    {
        var byBlock = Spikes.ToLookup(spike => (spike.Sample - First) / length);
        return Enumerable
            .Range(0, (int)((End - First) / length))
            .Select(block => (First + (long)block * length, byBlock[block].ToArray()));
    }
}
