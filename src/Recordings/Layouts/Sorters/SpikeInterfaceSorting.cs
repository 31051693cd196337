using System.IO.Compression;
using System.Text.Json;
using NoiseSynergy.Recordings.Containers.Arrays;
using NoiseSynergy.Recordings.Containers.NumPy;
using NoiseSynergy.Recordings.Model;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Recordings.Layouts.Sorters;

/// <summary>
/// Reads a sorting that SpikeInterface saved: an .npz file, a folder, or a sorting analyzer's folder.
/// </summary>
internal static class SpikeInterfaceSorting
{
    private const string Info = "numpysorting_info.json",
        Cached = "sorting_cached.npz",
        Samples = "spike_indexes_seg";

    private static readonly JsonSerializerOptions Json = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
    };

    public static bool Recognises(InputPath input)
    {
        using var stream = input.Start is [(byte)'P', (byte)'K', 3, 4, ..] ? InputPath.Open(input.Path) : null;
        using var archive = stream is null ? null : new ZipArchive(stream);
        return input.IsFolder ? Find(input.Path) is not null : archive?.GetEntry(Samples + "0.npy") is not null;
    }

    public static void Read(string path, ReadOptions options, SpikeFile file)
    {
        file.Format = "SpikeInterface";
        var found = Directory.Exists(path) ? Find(path)! : path;
        var units =
            Path.GetFileName(found) == Info ? ReadFolder(found, options, file) : ReadArchive(found, options, file);
        var folder = Path.Combine(InputPath.FolderOf(found), "properties");
        var properties = found != path && Directory.Exists(folder) ? InputPath.Find(folder, "*.npy") : [];
        var labels = Array.FindLast(properties, property =>
            Path.GetFileName(property) is "quality.npy" or "KSLabel.npy"
        );
        foreach (var (unit, label) in labels is null ? [] : units.Zip(NumpyVariables.OfArray(labels)[0].Labels()))
        {
            file.Labels[unit] = label.Length > 0 ? label : SpikeFile.NoLabel;
        }

        file.Notes.NoteUnused(
            "properties",
            path,
            properties
                .Where(property => property != labels)
                .Select(property => Path.GetFileNameWithoutExtension(property))
        );
    }

    private static string? Find(string folder) =>
        new[] { Info, Cached, Path.Combine("sorting", Info) }
            .Select(name => Path.Combine(folder, name))
            .FirstOrDefault(File.Exists);

    private static string[] ReadArchive(string path, ReadOptions options, SpikeFile file)
    {
        using var stream = InputPath.Open(path);
        var arrays = NumpyVariables.OfArchive(stream, path);
        var segment = Segment(
            arrays.Count(array => array.Name.StartsWith(Samples, StringComparison.Ordinal)),
            options,
            file
        );
        string[] units = [.. Named(arrays, "unit_ids").Labels().Take(Limits.Units + 1)];
        var (samples, labels) = (Named(arrays, Samples + segment), Named(arrays, "spike_labels_seg" + segment));
        Add(
            units,
            samples.Count == labels.Count
                ? samples.Values().Zip(labels.Labels())
                : throw new InvalidDataException("its spikes and their units differ in number"),
            Named(arrays, "sampling_frequency").Values().FirstOrDefault(),
            samples.Count,
            options,
            file
        );
        return units;
    }

    private static string[] ReadFolder(string info, ReadOptions options, SpikeFile file)
    {
        var (rate, ids, segments) = JsonSerializer.Deserialize<Settings>(File.ReadAllText(info), Json)
            ?? new(0, null, 0);
        string[] units = [.. ids?.Select(id => id.ToString()) ?? []];
        var (fields, segment) = (
            NumpyVariables.OfArray(Path.Combine(InputPath.FolderOf(info), "spikes.npy")),
            Segment(segments, options, file)
        );
        var samples = Named(fields, "sample_index");
        var spikes = samples
            .Values()
            .Zip(Named(fields, "unit_index").Values(), Named(fields, "segment_index").Labels())
            .Where(spike => spike.Third == segment);
        Add(
            units,
            spikes.Select(spike =>
                (
                    spike.First,
                    units.ElementAtOrDefault((int)spike.Second)
                        ?? throw new InvalidDataException("a spike is of a unit that is not listed")
                )
            ),
            rate,
            samples.Count,
            options,
            file
        );
        return units;
    }

    private static void Add(
        string[] units,
        IEnumerable<(double Sample, string Unit)> spikes,
        double rate,
        double count,
        ReadOptions options,
        SpikeFile file
    )
    {
        var scale = file.Notes.Scale($"The spike times in '{file.Path}'", TimeUnit.Samples, "--time-unit", () =>
            options.SampleRate ?? (rate >= 1 && double.IsFinite(rate) ? rate : null)
        );
        Array.ForEach(units, unit => file.Unit(unit));
        foreach (var (sample, unit) in spikes)
        {
            file.Add(file.Unit(unit), sample, scale);
            file.Report(options, count);
        }
    }

    // Each counts its samples from zero.
    private static string Segment(int segments, ReadOptions options, SpikeFile file)
    {
        if (segments <= 1)
        {
            return "0";
        }

        if (
            options.Stream is { } given
            && Enumerable
                .Range(0, Math.Min(segments, Limits.OnsetsPerBatch))
                .Any(segment => NumericArray.AsName(segment) == given)
        )
        {
            return given;
        }

        file.Notes.Need(
            "--stream 0",
            $"'{file.Path}' has {segments} segments, each on its own clock. Choose one, "
                + $"from --stream 0 to --stream {segments - 1}."
        );
        return "0";
    }

    private static Variable Named(IEnumerable<Variable> arrays, string name) =>
        arrays.FirstOrDefault(array => array.Field == name && !array.IsObject)
        ?? throw new InvalidDataException($"it has no plain array {name}");

    private sealed record Settings(double SamplingFrequency, JsonElement[]? UnitIds, int NumSegments);
}
