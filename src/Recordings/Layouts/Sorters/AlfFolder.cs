using NoiseSynergy.Recordings.Containers.Arrays;
using NoiseSynergy.Recordings.Containers.NumPy;
using NoiseSynergy.Recordings.Model;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Recordings.Layouts.Sorters;

/// <summary>
/// Reads the International Brain Laboratory's ALF folders, whose times are all in seconds of one clock.
/// </summary>
internal static class AlfFolder
{
    /// <summary>Spikes lie as deep as alf/probe00/pykilosort/#revision#.</summary>
    private const int Deepest = 4;

    public static bool Recognises(InputPath input) =>
        input.IsFolder && Find(input.Path, "spikes.times", Deepest).Length > 0;

    public static void Read(string path, ReadOptions options, SpikeFile file)
    {
        file.Format = "ALF";
        var sortings = Find(path, "spikes.times", Deepest);
        string[] Folders(string times) =>
            Path.GetRelativePath(path, InputPath.FolderOf(times)).Split(Path.DirectorySeparatorChar);
        string[] probes =
        [
            .. sortings.Select(times =>
                Folders(times).FirstOrDefault(name => name.StartsWith("probe", StringComparison.Ordinal), "")
            ),
        ];
        if (probes.Distinct().Count() < sortings.Length)
        {
            throw Refuse.Invalid(
                $"'{path}' holds several sortings of one probe. Give the folder of one: "
                    + $"{Names.List(sortings.Select(times => string.Join('/', Folders(times))))}."
            );
        }

        foreach (var (probe, found) in probes.Zip(sortings))
        {
            using NpyVector times = new(found),
                clusters =
                    new(
                        Find(InputPath.FolderOf(found), "spikes.clusters", 0)
                            .FirstOrDefault(Path.Combine(InputPath.FolderOf(found), "spikes.clusters.npy"))
                    );
            PhyFolder.AddSpikes(
                times,
                clusters,
                probes.Length > 1 ? probe + "/" : "",
                TimeScale.Seconds,
                options,
                file
            );
        }

        file.Triggers = options.Peek.Onsets is null ? ReadTriggers(path, options, file.Notes) : null;
    }

    public static TriggerFile? ReadTriggers(string path, ReadOptions options, ReadingNotes notes)
    {
        if (Find(path, "_ibl_trials.stimOn_times", 2) is not [var found])
        {
            notes.NoteUnused(
                "files",
                path,
                InputPath.Find(path, "*trials.table*.pqt", 2).Select(table => Path.GetFileName(table)),
                " Save the column stimOn_times with numpy.save, and give that as --onsets."
            );
            return null;
        }

        // Each trial has a contrast on one side, and NaN on the other.
        string[] Contrasts(string side) =>
            Find(InputPath.FolderOf(found), $"_ibl_trials.contrast{side}", 0) is [var own]
                ? [.. NumpyVariables.OfArray(own)[0].Labels()]
                : [];
        double[] times = [.. NumpyVariables.OfArray(found)[0].Values().Take((int)Variable.MostInMemory)];
        string[] shown =
        [
            .. Contrasts("Left")
                .Zip(Contrasts("Right"), (left, right) => left.Length > 0 ? $"left {left}" : $"right {right}"),
        ];
        var stimuli =
            shown.Length == times.Length
            && !(options.Peek.StimulusColumn == "none" && options.StimulusColumn is not null)
                ? shown
                : null;
        notes.Note(
            $"The onsets are those of "
                + $"'{found}'{(stimuli is null ? "" : ", and the stimuli are each side's contrasts")}."
        );
        return TriggerFile.Of(times, stimuli, TimeScale.Seconds, found, notes);
    }

    // An id may come before the ending.
    private static string[] Find(string folder, string name, int depth) =>
        [.. InputPath.Find(folder, name + ".npy", depth), .. InputPath.Find(folder, name + ".*.npy", depth)];
}
