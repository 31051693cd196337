using NoiseSynergy.Recordings.Containers.NumPy;
using NoiseSynergy.Recordings.Containers.Text;
using NoiseSynergy.Recordings.Model;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Recordings.Layouts.Sorters;

/// <summary>Reads the folder that Kilosort, Phy and SpyKING CIRCUS's export share.</summary>
internal static class PhyFolder
{
    private const string Samples = "spike_times.npy",
        Corrected = "spike_times_sec_adj.npy";

    public static bool Recognises(InputPath input) => input.IsFolder && HasSpikes(input.Path);

    /// <summary>Phy itself is given params.py, so people name a file and mean its folder.</summary>
    public static bool RecognisesFileIn(InputPath input) =>
        input.FileName is "params.py" or Samples or Corrected && HasSpikes(InputPath.FolderOf(input.Path));

    public static void Read(string path, ReadOptions options, SpikeFile file)
    {
        file.Format = "Kilosort/Phy";
        var folder = InputPath.FolderOf(path);
        var corrected = File.Exists(Path.Combine(folder, Corrected)) && Path.GetFileName(path) != Samples;
        if (corrected)
        {
            file.Notes.Note(
                $"The times are those that TPrime corrected, in {Corrected}. For the probe's own clock, "
                    + $"give {Samples} as INPUT."
            );
        }
        else if (File.Exists(Path.Combine(folder, Corrected)))
        {
            file.Notes.NoteUnused("files", folder, [Corrected]);
        }

        var scale = corrected
            ? TimeScale.Seconds
            : file.Notes.Scale($"The spike times in '{folder}'", TimeUnit.Samples, "--time-unit", () =>
                options.SampleRate ?? SorterSettings.Number(Path.Combine(folder, "params.py"), "sample_rate")
            );
        using NpyVector times = new(Path.Combine(folder, corrected ? Corrected : Samples)),
            clusters = new(Clusters(folder)!);
        AddSpikes(times, clusters, "", scale, options, file);
        ReadLabels(folder, options, file);
    }

    /// <summary>Each unit is named by its cluster's number, after the prefix.</summary>
    public static void AddSpikes(
        NpyVector times,
        NpyVector clusters,
        string prefix,
        TimeScale scale,
        ReadOptions options,
        SpikeFile file
    )
    {
        Dictionary<double, uint> units = [];
        if (times.Count != clusters.Count)
        {
            throw Refuse.Invalid(
                $"'{file.Path}' has {times.Count} spike times but {clusters.Count} cluster numbers. "
                    + $"They are from different sortings, or one is cut short."
            );
        }

        foreach (var (sample, cluster) in times.Values().Zip(clusters.Values()))
        {
            if (!units.TryGetValue(cluster, out var unit))
            {
                unit = units[cluster] = file.Unit(FormattableString.Invariant($"{prefix}{(long)cluster}"));
            }

            file.Add(unit, sample, scale);
            file.Report(options, times.Count);
        }
    }

    private static bool HasSpikes(string folder) =>
        File.Exists(Path.Combine(folder, Samples)) && Clusters(folder) is not null;

    // Phy's merges and splits change spike_clusters only, so the templates serve only where there is nothing else.
    private static string? Clusters(string folder) => FirstPresent(folder, "spike_clusters.npy", "spike_templates.npy");

    private static string? FirstPresent(string folder, params string[] names) =>
        names.Select(name => Path.Combine(folder, name)).FirstOrDefault(File.Exists);

    private static void ReadLabels(string folder, ReadOptions options, SpikeFile file)
    {
        if (FirstPresent(folder, "cluster_group.tsv", "cluster_groups.csv", "cluster_KSLabel.tsv") is not { } path)
        {
            return;
        }

        var table = new TextTable(path, options with { Progress = (_, _) => { } }, file.Notes);
        table.ForEachRow(() =>
            file.Labels[table[0].ToString()] = table[1].IsEmpty ? SpikeFile.NoLabel : table[1].ToString()
        );

        // Kilosort copies its own labels into cluster_group.tsv, so only the heading shows whether they are curated.
        if (table.Layout.Headings is [[_, "KSLabel"], ..])
        {
            file.Contents.Add("labels are Kilosort's own, not curated");
        }
    }
}
