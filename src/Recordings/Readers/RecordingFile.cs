using NoiseSynergy.Recordings.Model;
using NoiseSynergy.Streaming.Model;
using PureHDF;

namespace NoiseSynergy.Recordings.Readers;

/// <summary>Opens files of spikes and of triggers, recognising each by its content.</summary>
internal static class RecordingFile
{
    public static SpikeFile Read(string path, ReadOptions options)
    {
        var file = new SpikeFile(path);
        try
        {
            Guard(path, () =>
            {
                var input = new InputPath(path);
                var reader = ReaderTable.All.First(reader => reader.Recognise(input));

                reader.Read(path, options, file);
            });
            return file;
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    public static TriggerFile ReadTriggers(string path, ReadOptions options, ReadingNotes notes)
    {
        TriggerFile? triggers = null;
        Guard(path, () =>
        {
            var input = new InputPath(path);
            var chosen = ReaderTable.All.First(reader => !reader.SpikesOnly && reader.Recognise(input));
            triggers = chosen.ReadTriggers?.Invoke(path, options, notes);
        });
        return triggers
            ?? throw Refuse.Invalid(
                $"'{path}' holds no triggers. Give --onsets a file of times, an NWB file or an Open Ephys recording."
            );
    }

    /// <summary>Turns whatever a damaged file makes a parser throw into a sentence.</summary>
    private static void Guard(string path, Action read)
    {
        try
        {
            read();
        }
        catch (Exception error) when (IsDamage(error))
        {
            throw Refuse.Invalid(
                $"'{path}' is damaged, cut short or of a kind that cannot be read: "
                    + $"{error.Message.TrimEnd('.')}. Copy or export it again."
            );
        }
    }

    private static bool IsDamage(Exception error) =>
        error is EndOfStreamException or InvalidDataException or System.Text.Json.JsonException
        || error.TargetSite?.DeclaringType?.Assembly == typeof(H5File).Assembly;
}
