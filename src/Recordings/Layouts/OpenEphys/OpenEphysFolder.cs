using System.Text.Json;
using NoiseSynergy.Recordings.Containers.NumPy;
using NoiseSynergy.Recordings.Model;
using NoiseSynergy.Streaming.Model;
using static System.FormattableString;

namespace NoiseSynergy.Recordings.Layouts.OpenEphys;

/// <summary>
/// Reads TTL edges and spikes from a recording in Open Ephys's binary format. Its sample numbers count from the start
/// of acquisition, but a sorter's count from the start of the file, so the stream's first sample is made time zero.
/// Each stream has its own clock, and edges are put on that of the spikes.
/// </summary>
internal sealed class OpenEphysFolder
{
    private const string Index = "structure.oebin";

    /// <summary>A recording lies under its session, record node and experiment.</summary>
    private const int DeepestIndex = 4;

    private readonly string root;
    private readonly ReadOptions options;
    private readonly ILookup<string, Entry> entries;

    /// <summary>What --stream gives: one name for both, or SPIKES,TTL.</summary>
    private readonly string[] names;

    private OpenEphysFolder(string path, ReadOptions options)
    {
        var found = Find(path);
        root = found is [var only]
            ? Path.GetDirectoryName(Path.GetFullPath(only))!
            : throw Refuse.Invalid(
                $"'{path}' holds {found.Length} recordings. Give the folder of one: "
                    + $"{Names.List(found.Select(index => Path.GetRelativePath(path, Path.GetDirectoryName(index)!)))}."
            );
        this.options = options;
        names = (options.Stream ?? "").Split(',', 2, StringSplitOptions.TrimEntries);
        using var json = JsonDocument.Parse(File.ReadAllText(Path.Combine(root, Index)));
        string[] kinds = ["continuous", "events", "spikes"];
        entries = kinds
            .SelectMany(kind => Items(json.RootElement, kind), (kind, item) => (kind, Entry: ToEntry(kind, item)))
            .ToLookup(pair => pair.kind, pair => pair.Entry);
    }

    private IEnumerable<Entry> Ttl =>
        entries["events"].Where(entry => entry.File("states.npy", "channel_states.npy") is not null);

    public static bool Recognises(InputPath input) =>
        input.IsFolder ? Find(input.Path).Length > 0 : input.FileName == Index;

    public static void Read(string path, ReadOptions options, SpikeFile file) =>
        new OpenEphysFolder(path, options).Read(file);

    public static TriggerFile? ReadTriggers(string path, ReadOptions options, ReadingNotes notes) =>
        new OpenEphysFolder(path, options).ReadSortersTriggers(notes);

    private static string[] Find(string path) => File.Exists(path) ? [path] : InputPath.Find(path, Index, DeepestIndex);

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
        file.Contents.AddRange(Ttl.Select(entry => Invariant($"TTL {entry.Name}: {EdgeCount(entry)} edges")));
        var electrodes = Electrodes(file.Notes);
        var ttl = options.Peek.Onsets is null ? ChosenTtl(file.Notes) : null;
        Entry ClockOf(Entry electrode) =>
            Continuous(electrode) is null && entries["continuous"].Any(stream => stream.Stream == electrode.Stream)
                ? UnnamedStream(ttl, file.Notes) ?? electrode
                : electrode;
        var clock = electrodes is [var first, ..] ? ClockOf(first) : null;
        file.Triggers = ttl is null ? null : Triggers(ttl, clock ?? ttl, forSorter: false, file.Notes);
        foreach (var entry in electrodes)
        {
            ReadSpikes(entry, FirstSample(clock!), file);
        }
    }

    private Entry[] Electrodes(ReadingNotes notes)
    {
        Entry[] all =
        [
            .. entries["spikes"]
                .DistinctBy(entry => entry.Name)
                .Where(entry => entry.File("sample_numbers.npy", "spike_times.npy") is not null),
        ];

        // One name may be that of a TTL folder. It then stands for its own stream's spikes or, if it has none, for any.
        Entry[] namedTtl = names.Length == 1 ? [.. Ttl.Where(ttl => ttl.IsNamed(names[0]))] : [];
        var chosen = Array.FindAll(all, entry =>
            entry.IsNamed(names[0]) || namedTtl.Any(ttl => ttl.Stream == entry.Stream)
        );
        chosen = chosen.Length == 0 && namedTtl.Length > 0 ? all : chosen;
        if (all.Length > 0 && chosen.DistinctBy(entry => entry.Stream).Count() != 1)
        {
            notes.Need(
                "--stream NAME",
                $"Choose one stream of spikes with --stream NAME, or with --stream SPIKES,TTL if the triggers are in "
                    + $"another: {Names.List(all.Select(entry => entry.Stream ?? entry.Name).Distinct())}."
            );
        }

        return chosen;
    }

    private void ReadSpikes(Entry entry, double first, SpikeFile file)
    {
        var (scale, name) = (Scale(entry, file.Notes), entry.Name.Split('/')[^1]);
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

    private TriggerFile? ReadSortersTriggers(ReadingNotes notes) =>
        ChosenTtl(notes) is { } ttl ? Triggers(ttl, UnnamedStream(ttl, notes) ?? ttl, forSorter: true, notes) : null;

    private Entry? ChosenTtl(ReadingNotes notes)
    {
        Entry[] filled = [.. Ttl.Where(entry => EdgeCount(entry) > 0)];
        var chosen = Array.FindAll(filled, entry => entry.IsNamed(names[^1]));

        // One name may be that of the spikes' stream alone.
        var namesSpikes = entries["continuous"].Concat(entries["spikes"]).Any(entry => entry.IsNamed(names[0]));
        chosen = chosen.Length == 0 && names.Length == 1 && namesSpikes ? filled : chosen;
        if (filled.Length > 0 && chosen.Length != 1)
        {
            notes.Need(
                "--stream NAME",
                $"Choose one folder of TTL edges by part of its name, with --stream NAME, or with --stream SPIKES,TTL "
                    + $"if the spikes are in another stream: {Names.List(filled.Select(folder => folder.Name))}."
            );
        }

        return chosen.FirstOrDefault() ?? filled.FirstOrDefault();
    }

    /// <summary>
    /// The stream of spikes that do not say which is theirs, such as a sorter's or those of version 0.5.
    /// </summary>
    private Entry? UnnamedStream(Entry? ttl, ReadingNotes notes)
    {
        Entry[] streams = [.. entries["continuous"]];
        if (streams.Length <= 1)
        {
            return streams.FirstOrDefault();
        }

        if (Array.FindAll(streams, stream => stream.IsNamed(names[0])) is not [var named])
        {
            notes.Need(
                "--stream SPIKES,TTL",
                $"The recording has streams with different clocks. Say which the spikes came from and which has the "
                    + $"triggers, by parts of their names, with --stream SPIKES,TTL: "
                    + $"{Names.List(streams.Select(stream => stream.Name))}."
            );
            return null;
        }

        if (names.Length == 1 && ttl?.IsNamed(names[0]) == true)
        {
            notes.Warn(
                $"The spikes are taken to be from '{named.Name}', like the triggers. If they are not, every repeat "
                    + $"is misaligned. Name both with --stream SPIKES,TTL."
            );
        }

        return named;
    }

    private static string? Text(JsonElement item, string name) =>
        Property(item, name, JsonValueKind.String)?.GetString();

    private static JsonElement? Property(JsonElement item, string name, JsonValueKind kind) =>
        item.ValueKind == JsonValueKind.Object && item.TryGetProperty(name, out var value) && value.ValueKind == kind
            ? value
            : null;

    private static long EdgeCount(Entry ttl)
    {
        using var states = ttl.Open("states.npy", "channel_states.npy");
        return states.Count;
    }

    /// <summary>The edges of a TTL folder, on the clock of <paramref name="spikes"/>.</summary>
    private TriggerFile Triggers(Entry ttl, Entry spikes, bool forSorter, ReadingNotes notes)
    {
        var sharesClock = Continuous(ttl) == Continuous(spikes) && ttl.Stream == spikes.Stream;
        var clock = sharesClock ? ttl : spikes;
        var (first, scale) = (FirstSample(clock), Scale(clock, notes));
        var samples = sharesClock ? OwnSamples(ttl) : SynchronisedSamples(ttl, spikes, scale.PerSecond, notes);
        using var numbers = Continuous(clock)?.Open("sample_numbers.npy", "timestamps.npy");
        var gaps = new SampleGaps(numbers?.Values() ?? [], closed: forSorter);
        gaps.Warn(Continuous(clock)?.Name, notes);
        using var states = ttl.Open("states.npy", "channel_states.npy");
        List<TtlEdge> edges = [];
        var unplaced = 0;
        foreach (var (state, sample) in states.Values().Zip(samples))
        {
            var (line, rising) = ((int)Math.Abs(state), state > 0);
            if (gaps.Place(sample) is { } known)
            {
                edges.Add(new(line, rising, scale.ToTicks(known - first)));
            }
            else if (options.Triggers.StimulusOf(line, rising) is not null)
            {
                unplaced++;
            }
        }

        if (unplaced > 0)
        {
            var cost = options.Triggers.Frames is null ? "" : " Frames count from the first one kept: check the skip.";
            notes.Warn(
                $"{unplaced} triggers in '{ttl.Name}' are left out, since they came while the streams were not "
                    + $"synchronised or the spikes' stream was not recorded.{cost}"
            );
        }

        return new()
        {
            Edges = edges,
            Invalid = [.. gaps.Spans.Select(gap => (scale.ToTicks(gap.Start - first), scale.ToTicks(gap.End - first)))],
        };
    }

    private static double?[] OwnSamples(Entry ttl)
    {
        using var samples = ttl.Open(ttl.File("states.npy") is null ? "timestamps.npy" : "sample_numbers.npy");
        return [.. samples.Values()];
    }

    private double?[] SynchronisedSamples(Entry ttl, Entry spikes, double rate, ReadingNotes notes)
    {
        var stream = Continuous(spikes);
        if (ttl.HasSeconds && stream is { HasSeconds: true })
        {
            using NpyVector edges = ttl.Open("timestamps.npy"),
                seconds = stream.Open("timestamps.npy"),
                numbers = stream.Open("sample_numbers.npy");
            var samples = SynchronisedTime.ToSamples(edges.Values(), seconds.Values().Zip(numbers.Values()), rate);
            if (Array.Exists(samples, sample => sample is not null))
            {
                notes.Note($"The edges in '{ttl.Name}' are put on the clock of '{stream.Name}' by their timestamps.");
                return samples;
            }
        }

        notes.Need(
            "--onsets FILE",
            $"The edges in '{ttl.Name}' are on another clock than the spikes of '{spikes.Stream ?? spikes.Name}', and "
                + $"the recording has no synchronised timestamps for both streams. Choose a TTL folder of the spikes' "
                + $"stream with --stream, or give times on its clock with --onsets."
        );
        return OwnSamples(ttl);
    }

    /// <summary>
    /// The continuous stream on an entry's clock: that in the same processor's folder, or else the only one of its
    /// name.
    /// </summary>
    private Entry? Continuous(Entry of)
    {
        Entry[] streams = [.. entries["continuous"].Where(entry => entry.Stream == of.Stream)];
        return Array.Find(streams, entry => entry.Name.Split('/')[0] == of.Name.Split('/')[0])
            ?? (streams is [var only] ? only : null);
    }

    private TimeScale Scale(Entry entry, ReadingNotes notes) =>
        notes.Scale($"The times in '{entry.Folder}'", TimeUnit.Samples, "--time-unit", () =>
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
        /// <summary>
        /// Up to version 0.5, the timestamps are sample numbers, and there is no other file of those.
        /// </summary>
        public bool HasSeconds => File("timestamps.npy") is not null && File("sample_numbers.npy") is not null;

        public bool IsNamed(string part) =>
            Name.Contains(part, StringComparison.OrdinalIgnoreCase)
            || part.Equals(Stream, StringComparison.OrdinalIgnoreCase);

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
