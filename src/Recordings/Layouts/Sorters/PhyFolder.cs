using NoiseSynergy.Recordings.Containers.NumPy;
using NoiseSynergy.Recordings.Containers.Text;
using NoiseSynergy.Recordings.Model;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Recordings.Layouts.Sorters;

/// <summary>Reads the folder that Kilosort, Phy and SpyKING CIRCUS's export share.</summary>
internal static class PhyFolder
{
    public static bool Recognises(InputPath input) => input.IsFolder && HasSpikes(input.Path);

    /// <summary>Phy itself is given params.py, so people name a file and mean its folder.</summary>
    public static bool RecognisesFileIn(InputPath input) =>
        input.FileName is "params.py" or "spike_times.npy" && HasSpikes(FolderOf(input.Path));

    public static void ReadFolderOf(string path, ReadOptions options, SpikeFile file) =>
        Read(FolderOf(path), options, file);

    public static void Read(string folder, ReadOptions options, SpikeFile file)
    {
        file.Format = "Kilosort/Phy";
        var rate = options.SampleRate ?? SorterSettings.Number(Path.Combine(folder, "params.py"), "sample_rate");
        var scale = file.Notes.Scale($"The spike times in '{folder}'", TimeUnit.Samples, "--time-unit", rate);
        using NpyVector times = new(Path.Combine(folder, "spike_times.npy")),
            clusters = new(Clusters(folder)!);
        if (times.Count != clusters.Count)
        {
            throw Refuse.Invalid(
                $"'{folder}' has {times.Count} spike times but {clusters.Count} cluster numbers. "
                    + $"They are from different sortings, or one is cut short."
            );
        }

        foreach (var (sample, cluster) in times.Values().Zip(clusters.Values()))
        {
            file.Add(file.Unit((long)cluster), sample, scale);
            file.Report(options, times.Count);
        }

        ReadLabels(folder, options, file);
    }

    private static string FolderOf(string path) => Path.GetDirectoryName(Path.GetFullPath(path))!;

    private static bool HasSpikes(string folder) =>
        File.Exists(Path.Combine(folder, "spike_times.npy")) && Clusters(folder) is not null;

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
