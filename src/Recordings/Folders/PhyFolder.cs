using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Recordings.Folders;

/// <summary>Reads the folder that Kilosort, Phy and SpyKING CIRCUS's export share.</summary>
internal static class PhyFolder
{
    public static bool Recognises(string folder) =>
        File.Exists(Path.Combine(folder, "spike_times.npy")) && Clusters(folder) is not null;

    public static void Read(string folder, ReadOptions options, SpikeFile file)
    {
        file.Format = "Kilosort/Phy";
        var rate = options.SampleRate ?? SettingsFile.Number(Path.Combine(folder, "params.py"), "sample_rate");
        var scale = file.Findings.Scale($"The spike times in '{folder}'", TimeUnit.Samples, "--time-unit", rate);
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

    // Phy's merges and splits change spike_clusters only, so the templates serve only where there is nothing else.
    private static string? Clusters(string folder) =>
        ((string[])["spike_clusters.npy", "spike_templates.npy"])
            .Select(name => Path.Combine(folder, name))
            .FirstOrDefault(File.Exists);

    private static void ReadLabels(string folder, ReadOptions options, SpikeFile file)
    {
        if (
            ((string[])["cluster_group.tsv", "cluster_groups.csv", "cluster_KSLabel.tsv"])
                .Select(name => Path.Combine(folder, name))
                .FirstOrDefault(File.Exists)
            is not { } path
        )
        {
            return;
        }

        var table = new Text.TextTable(path, options with { Progress = (_, _) => { } }, file.Findings);
        table.ForEachRow(() =>
            file.Labels[table[0].ToString()] = table[1].IsEmpty ? SpikeFile.NoLabel : table[1].ToString()
        );

        // Kilosort copies its own labels into cluster_group.tsv, so only the heading shows whether anyone looked at
        // them.
        if (table.Layout.Headings is [[_, "KSLabel"], ..])
        {
            file.Contents.Add("labels are Kilosort's own, not curated");
        }
    }
}
