using PureHDF;

namespace NoiseSynergy.Recordings.Hdf5;

/// <summary>Reads a SpyKING CIRCUS result, which holds sample numbers and no sample rate.</summary>
internal static class CircusReader
{
    public static void Read(IH5Group root, ReadOptions options, SpikeFile file)
    {
        file.Format = "SpyKING CIRCUS";

        // NAME.params sits beside NAME.result.hdf5, or beside the folder NAME that holds it.
        var (folder, name) = (
            Path.GetDirectoryName(Path.GetFullPath(file.Path))!,
            Path.GetFileNameWithoutExtension(Path.GetFileNameWithoutExtension(file.Path)) + ".params"
        );
        var rate = options.SampleRate
            ?? Folders.SettingsFile.Number(Path.Combine(folder, name), "sampling_rate")
            ?? Folders.SettingsFile.Number(Path.Combine(folder, "..", name), "sampling_rate");
        var scale = file.Findings.Scale($"The spike times in '{file.Path}'", TimeUnit.Samples, "--time-unit", rate);
        IH5Dataset[] templates = [.. root.Group("spiketimes").Children().OfType<IH5Dataset>()];
        foreach (var (index, template) in templates.Index())
        {
            var unit = file.Unit(template.Name.Replace("temp_", "", StringComparison.Ordinal));
            foreach (var sample in template.Values())
            {
                file.Add(unit, sample, scale);
            }

            options.Progress(index, templates.Length);
        }
    }
}
