using NoiseSynergy.Recordings.Containers.Hdf5;
using NoiseSynergy.Recordings.Model;
using PureHDF;

namespace NoiseSynergy.Recordings.Layouts.Sorters;

/// <summary>Reads a SpyKING CIRCUS result, which holds sample numbers and no sample rate.</summary>
internal static class SpykingCircusReader
{
    public static bool Recognises(InputPath input)
    {
        using var root = Hdf5File.Recognises(input) ? Hdf5File.Open(input.Path) : null;
        return root is not null && root.LinkExists("spiketimes");
    }

    public static void Read(string path, ReadOptions options, SpikeFile file)
    {
        using var root = Hdf5File.Open(path);
        file.Format = "SpyKING CIRCUS";

        // NAME.params sits beside NAME.result.hdf5, or beside the folder NAME that holds it.
        var folder = Path.GetDirectoryName(Path.GetFullPath(path))!;
        var name = Path.GetFileNameWithoutExtension(Path.GetFileNameWithoutExtension(path)) + ".params";
        var rate = options.SampleRate
            ?? SorterSettings.Number(Path.Combine(folder, name), "sampling_rate")
            ?? SorterSettings.Number(Path.Combine(folder, "..", name), "sampling_rate");
        var scale = file.Notes.Scale($"The spike times in '{file.Path}'", TimeUnit.Samples, "--time-unit", () => rate);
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
