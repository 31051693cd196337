using System.Text.Json;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Recordings.Folders;

/// <summary>
/// Reads TTL edges and spikes from a recording in Open Ephys's binary format. Its sample numbers count from the start
/// of acquisition, but a sorter's count from the start of the file, so the stream's first sample is made time zero.
/// </summary>
internal sealed class OpenEphysFolder
{
    private const string Index = "structure.oebin";

    private readonly string root;
    private readonly ReadOptions options;
    private readonly ILookup<string, Entry> entries;

    public OpenEphysFolder(string path, ReadOptions options)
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
        entries = (
            from kind in (string[])["continuous", "events", "spikes"]
            from item in json.RootElement.ValueKind == JsonValueKind.Object
            && json.RootElement.TryGetProperty(kind, out var list)
            && list.ValueKind == JsonValueKind.Array
                ? list.EnumerateArray().ToArray()
                : []
            let name = Text(item, "folder_name")
                ?? Text(item, "folder")
                ?? throw new InvalidDataException($"an entry of {kind} has no folder")
            let rate = item.TryGetProperty("sample_rate", out var value)
            && value.ValueKind == JsonValueKind.Number
            && value.GetDouble() >= 1
                ? value.GetDouble()
                : (double?)null
            select (
                kind,
                Entry: new Entry(
                    name.Replace('\\', '/').Trim('/'),
                    Path.Combine(root, kind, name.Replace('\\', '/')),
                    Text(item, "stream_name"),
                    rate
                )
            )
        ).ToLookup(pair => pair.kind, pair => pair.Entry);
    }

    private IEnumerable<Entry> Ttl =>
        entries["events"].Where(entry => entry.File("states.npy", "channel_states.npy") is not null);

    public static IEnumerable<string> Find(string path) =>
        File.Exists(path)
            ? [path]
            : Directory.EnumerateFiles(
                path,
                Index,
                new EnumerationOptions { RecurseSubdirectories = true, MaxRecursionDepth = 4 }
            );

    public void Read(SpikeFile file)
    {
        file.Format = "Open Ephys";
        file.Contents.AddRange(
            entries["continuous"]
                .Select(entry =>
                    FormattableString.Invariant(
                        $"stream {entry.Name}: {entry.Rate} Hz, first sample {FirstSample(entry)}"
                    )
                )
        );
        file.Contents.AddRange(
            Ttl.Select(entry => FormattableString.Invariant($"TTL {entry.Name}: {Edges(entry, new()).Count} edges"))
        );
        file.Triggers = options.Onsets is null ? ReadTriggers(file.Findings) : null;
        Entry[] electrodes = [.. entries["spikes"].DistinctBy(entry => entry.Name).Where(Chosen)];
        if (electrodes.DistinctBy(entry => entry.Stream).Count() > 1)
        {
            file.Findings.Need(
                "--stream NAME",
                $"The spikes are in streams with different clocks. Choose one with --stream: "
                    + $"{Names.List(electrodes.Select(entry => entry.Stream ?? "").Distinct())}."
            );
        }

        foreach (
            var entry in electrodes.Where(entry => entry.File("sample_numbers.npy", "spike_times.npy") is not null)
        )
        {
            var (first, scale, name) = (FirstSample(entry), Scale(entry, file.Findings), entry.Name.Split('/')[^1]);
            using var samples = entry.Open("sample_numbers.npy", "spike_times.npy");
            using var clusters = entry.Open("clusters.npy", "spike_clusters.npy");

            // Up to version 0.5, a folder holds a whole group of electrodes.
            using var members = entry.File("spike_electrode_indices.npy") is null
                ? null
                : entry.Open("spike_electrode_indices.npy");
            Dictionary<(double, double), uint> units = [];
            foreach (
                var (sample, cluster, member) in samples
                    .Values()
                    .Zip(clusters.Values(), members?.Values() ?? Enumerable.Repeat(0.0, int.MaxValue))
            )
            {
                if (!units.TryGetValue((member, cluster), out var unit))
                {
                    unit = units[(member, cluster)] = file.Unit(
                        FormattableString.Invariant(
                            $"{name}{(members is null ? "" : FormattableString.Invariant($".{member}"))}/{cluster}"
                        )
                    );
                }

                file.Add(unit, sample - first, scale);
            }
        }
    }

    public TriggerFile? ReadTriggers(Findings findings)
    {
        var filled = Ttl.Where(Chosen)
            .Select(entry => (entry.Name, Edges: Edges(entry, findings)))
            .Where(folder => folder.Edges.Count > 0)
            .ToArray();
        if (filled.Length > 1)
        {
            findings.Need(
                "--stream NAME",
                $"Several folders have TTL edges, and their clocks may differ. "
                    + $"Choose the one on the spikes' clock by part of its name, with --stream: "
                    + $"{Names.List(filled.Select(folder => folder.Name))}."
            );
        }

        return filled.Length == 0 ? null : new() { Edges = filled[0].Edges };
    }

    private static string? Text(JsonElement item, string name) =>
        item.ValueKind == JsonValueKind.Object
        && item.TryGetProperty(name, out var value)
        && value.ValueKind == JsonValueKind.String
            ? value.GetString()
            : null;

    // Spikes stay in if the choice names a TTL folder of their stream.
    private bool Chosen(Entry entry) =>
        options.Stream is not { } wanted
        || entry.Name.Contains(wanted, StringComparison.OrdinalIgnoreCase)
        || (
            entries["spikes"].Contains(entry)
            && Ttl.Any(ttl =>
                ttl.Stream == entry.Stream && ttl.Name.Contains(wanted, StringComparison.OrdinalIgnoreCase)
            )
        );

    private List<Edge> Edges(Entry entry, Findings findings)
    {
        var (first, scale) = (FirstSample(entry), Scale(entry, findings));
        using var states = entry.Open("states.npy", "channel_states.npy");
        using var samples = entry.Open(entry.File("states.npy") is null ? "timestamps.npy" : "sample_numbers.npy");
        return
        [
            .. states
                .Values()
                .Zip(samples.Values(), (state, sample) =>
                    new Edge((int)Math.Abs(state), state > 0, scale.ToTicks(sample - first))
                ),
        ];
    }

    private Entry? Continuous(Entry of) =>
        entries["continuous"]
            .FirstOrDefault(entry =>
                entry == of
                || (of.Stream is null ? entry.Name.Split('/')[0] == of.Name.Split('/')[0] : entry.Stream == of.Stream)
            ) ?? (entries["continuous"].ToArray() is [var only] && of.Stream is null ? only : null);

    private TimeScale Scale(Entry entry, Findings findings) =>
        findings.Scale(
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
