using System.Text.Json;
using NoiseSynergy.Recordings.Containers.NumPy;
using NoiseSynergy.Recordings.Model;
using NoiseSynergy.Streaming.Model;
using static System.FormattableString;

namespace NoiseSynergy.Recordings.Layouts.OpenEphys;

/// <summary>
/// Reads TTL edges and spikes from a recording in Open Ephys's binary format. Its sample numbers count from the start
/// of acquisition, but a sorter's count from the start of the file, so the stream's first sample is made time zero.
/// </summary>
internal sealed class OpenEphysFolder
{
    private const string Index = "structure.oebin";

    /// <summary>A recording lies under its session, record node and experiment.</summary>
    private const int DeepestIndex = 4;

    private readonly string root;
    private readonly ReadOptions options;
    private readonly ILookup<string, Entry> entries;

    private OpenEphysFolder(string path, ReadOptions options)
    {
        var found = Find(path).Order(Names.Order).ToArray();
        root = found is [var only]
            ? Path.GetDirectoryName(Path.GetFullPath(only))!
            : throw Refuse.Invalid(
                $"'{path}' holds {found.Length} recordings. Give the folder of one: "
                    + $"{Names.List(found.Select(index => Path.GetRelativePath(path, Path.GetDirectoryName(index)!)))}."
            );
        this.options = options;
        using var json = JsonDocument.Parse(File.ReadAllText(Path.Combine(root, Index)));
        string[] kinds = ["continuous", "events", "spikes"];
        entries = kinds
            .SelectMany(kind => Items(json.RootElement, kind), (kind, item) => (kind, Entry: ToEntry(kind, item)))
            .ToLookup(pair => pair.kind, pair => pair.Entry);
    }

    private IEnumerable<Entry> Ttl =>
        entries["events"].Where(entry => entry.File("states.npy", "channel_states.npy") is not null);

    public static bool Recognises(InputPath input) => input.IsFolder ? Find(input.Path).Any() : input.FileName == Index;

    public static void Read(string path, ReadOptions options, SpikeFile file) =>
        new OpenEphysFolder(path, options).Read(file);

    public static TriggerFile? ReadTriggers(string path, ReadOptions options, ReadingNotes notes) =>
        new OpenEphysFolder(path, options).ReadTriggers(notes);

    private static IEnumerable<string> Find(string path) =>
        File.Exists(path)
            ? [path]
            : Directory.EnumerateFiles(
                path,
                Index,
                new EnumerationOptions { RecurseSubdirectories = true, MaxRecursionDepth = DeepestIndex }
            );

    private static JsonElement[] Items(JsonElement index, string kind) =>
        Property(index, kind, JsonValueKind.Array)?.EnumerateArray().ToArray() ?? [];

    private Entry ToEntry(string kind, JsonElement item)
    {
        var folder = Text(item, "folder_name") ?? Text(item, "folder");
        var name = folder?.Replace('\\', '/') ?? throw new InvalidDataException($"an entry of {kind} has no folder");
        var rate = Property(item, "sample_rate", JsonValueKind.Number)?.GetDouble();
        return new(name.Trim('/'), Path.Combine(root, kind, name), Text(item, "stream_name"), rate >= 1 ? rate : null);
    }

    private void Read(SpikeFile file)
    {
        file.Format = "Open Ephys";
        string Describe(Entry entry) =>
            Invariant($"stream {entry.Name}: {entry.Rate} Hz, first sample {FirstSample(entry)}");
        file.Contents.AddRange(entries["continuous"].Select(Describe));
        file.Contents.AddRange(Ttl.Select(entry => Invariant($"TTL {entry.Name}: {Edges(entry, new()).Count} edges")));
        file.Triggers = options.Onsets is null ? ReadTriggers(file.Notes) : null;
        Entry[] electrodes = [.. entries["spikes"].DistinctBy(entry => entry.Name).Where(Chosen)];
        if (electrodes.DistinctBy(entry => entry.Stream).Count() > 1)
        {
            file.Notes.Need(
                "--stream NAME",
                $"The spikes are in streams with different clocks. Choose one with --stream: "
                    + $"{Names.List(electrodes.Select(entry => entry.Stream ?? "").Distinct())}."
            );
        }

        foreach (
            var entry in electrodes.Where(entry => entry.File("sample_numbers.npy", "spike_times.npy") is not null)
        )
        {
            ReadSpikes(entry, file);
        }
    }

    private void ReadSpikes(Entry entry, SpikeFile file)
    {
        var (first, scale, name) = (FirstSample(entry), Scale(entry, file.Notes), entry.Name.Split('/')[^1]);
        using var samples = entry.Open("sample_numbers.npy", "spike_times.npy");
        using var clusters = entry.Open("clusters.npy", "spike_clusters.npy");

        // Up to version 0.5, a folder holds a whole group of electrodes.
        const string Members = "spike_electrode_indices.npy";
        using var members = entry.File(Members) is null ? null : entry.Open(Members);
        var electrodes = members?.Values() ?? Enumerable.Repeat(0.0, int.MaxValue);
        Dictionary<(double, double), uint> units = [];
        foreach (var (sample, cluster, member) in samples.Values().Zip(clusters.Values(), electrodes))
        {
            if (!units.TryGetValue((member, cluster), out var unit))
            {
                var electrode = members is null ? name : Invariant($"{name}.{member}");
                unit = units[(member, cluster)] = file.Unit(Invariant($"{electrode}/{cluster}"));
            }

            file.Add(unit, sample - first, scale);
        }
    }

    private TriggerFile? ReadTriggers(ReadingNotes notes)
    {
        var filled = Ttl.Where(Chosen)
            .Select(entry => (entry.Name, Edges: Edges(entry, notes)))
            .Where(folder => folder.Edges.Count > 0)
            .ToArray();
        if (filled.Length > 1)
        {
            notes.Need(
                "--stream NAME",
                $"Several folders have TTL edges, and their clocks may differ. "
                    + $"Choose the one on the spikes' clock by part of its name, with --stream: "
                    + $"{Names.List(filled.Select(folder => folder.Name))}."
            );
        }

        return filled.Length == 0 ? null : new() { Edges = filled[0].Edges };
    }

    private static string? Text(JsonElement item, string name) =>
        Property(item, name, JsonValueKind.String)?.GetString();

    private static JsonElement? Property(JsonElement item, string name, JsonValueKind kind) =>
        item.ValueKind == JsonValueKind.Object && item.TryGetProperty(name, out var value) && value.ValueKind == kind
            ? value
            : null;

    // Spikes stay in if the choice names a TTL folder of their stream.
    private bool Chosen(Entry entry)
    {
        bool IsNamed(Entry other) => other.Name.Contains(options.Stream ?? "", StringComparison.OrdinalIgnoreCase);
        var ownTtl = Ttl.Where(ttl => ttl.Stream == entry.Stream);
        return IsNamed(entry) || (entries["spikes"].Contains(entry) && ownTtl.Any(IsNamed));
    }

    private List<TtlEdge> Edges(Entry entry, ReadingNotes notes)
    {
        var (first, scale) = (FirstSample(entry), Scale(entry, notes));
        using var states = entry.Open("states.npy", "channel_states.npy");
        using var samples = entry.Open(entry.File("states.npy") is null ? "timestamps.npy" : "sample_numbers.npy");
        TtlEdge ToEdge(double state, double sample) =>
            new((int)Math.Abs(state), state > 0, scale.ToTicks(sample - first));
        return [.. states.Values().Zip(samples.Values(), ToEdge)];
    }

    /// <summary>
    /// The continuous stream on an entry's clock. Without stream names, they share a processor's folder.
    /// </summary>
    private Entry? Continuous(Entry of)
    {
        bool SharesClock(Entry entry) =>
            of.Stream is null ? entry.Name.Split('/')[0] == of.Name.Split('/')[0] : entry.Stream == of.Stream;
        Entry[] streams = [.. entries["continuous"]];
        return Array.Find(streams, SharesClock) ?? (streams is [var only] && of.Stream is null ? only : null);
    }

    private TimeScale Scale(Entry entry, ReadingNotes notes) =>
        notes.Scale(
            $"The times in '{entry.Folder}'",
            TimeUnit.Samples,
            "--time-unit",
            entry.Rate ?? Continuous(entry)?.Rate ?? options.SampleRate
        );

    private double FirstSample(Entry entry)
    {
        if (Continuous(entry) is not { } stream)
        {
            return 0;
        }

        using var samples = stream.Open("sample_numbers.npy", "timestamps.npy");
        return samples.Values().FirstOrDefault();
    }

    private sealed record Entry(string Name, string Folder, string? Stream, double? Rate)
    {
        public string? File(params string[] names) =>
            names.Select(name => Path.Combine(Folder, name)).FirstOrDefault(System.IO.File.Exists);

        /// <summary>
        /// The first of these that exists. The header is rewritten only now and then, so after a crash its length is
        /// too small.
        /// </summary>
        public NpyVector Open(params string[] names) =>
            new(File(names) ?? Path.Combine(Folder, names[0]), unfinished: true);
    }
}
