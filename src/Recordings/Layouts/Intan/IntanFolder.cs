using System.Buffers.Binary;
using System.Text;
using NoiseSynergy.Recordings.Model;

namespace NoiseSynergy.Recordings.Layouts.Intan;

/// <summary>
/// Reads the threshold crossings and digital inputs that Intan RHX saves. A unit is a channel, as in the bridge.
/// </summary>
internal static class IntanFolder
{
    private const uint AllChannels = 0x18F8474B,
        OneChannel = 0x18F88C00;
    private const int NameLength = 5,
        Artefact = 128;

    public static bool Recognises(InputPath input) =>
        input.IsFolder
            ? Headers(input.Path).Length > 0 || SpikeFiles(input.Path).Length > 0
            : MagicOf(input) is AllChannels or OneChannel or RhdHeader.Magic or RhdHeader.StimulatorMagic;

    public static TriggerFile? ReadTriggers(string path, ReadOptions _, ReadingNotes notes)
    {
        var headers =
            File.Exists(path) && MagicOf(new(path)) == RhdHeader.Magic ? [path] : Headers(InputPath.FolderOf(path));
        notes.Note($"The edges of '{path}' count from its first sample, as a sorter's spikes do.");
        return headers.Length > 0 ? DigitalInputs.Read(headers, forSorter: true) : null;
    }

    public static void Read(string path, ReadOptions options, SpikeFile file)
    {
        file.Format = "Intan RHX";
        var folder = InputPath.FolderOf(path);
        var spikes = File.Exists(path) && MagicOf(new(path)) is AllChannels or OneChannel ? [path] : SpikeFiles(folder);
        var artefacts = spikes.Sum(own => ReadSpikes(own, options, file));
        if (artefacts > 0)
        {
            file.Notes.Note($"{artefacts} crossings that RHX marked as artefacts are left out.");
        }

        file.Triggers =
            options.Peek.Onsets is null && Headers(folder) is [_, ..] headers
                ? DigitalInputs.Read(headers, forSorter: false)
                : null;
    }

    private static uint MagicOf(InputPath input) =>
        BinaryPrimitives.TryReadUInt32LittleEndian(input.Start, out var magic) ? magic : 0;

    private static string[] Headers(string folder) =>
        [.. InputPath.Find(folder, "*.rhd"), .. InputPath.Find(folder, "*.rhs")];

    private static string[] SpikeFiles(string folder) =>
        Array.FindAll(InputPath.Find(folder, "*spike*.dat"), path => MagicOf(new(path)) is AllChannels or OneChannel);

    // Returns how many were artefacts.
    private static long ReadSpikes(string path, ReadOptions options, SpikeFile file)
    {
        using var reader = new BinaryReader(InputPath.Open(path));
        string Text()
        {
            StringBuilder text = new();
            while (reader.ReadByte() is not 0 and var letter)
            {
                text.Append((char)letter);
            }

            return text.ToString();
        }

        // After the version come the recording's name, and the channels' own and custom names.
        var (magic, _, _, channel, _) = (reader.ReadUInt32(), reader.ReadUInt16(), Text(), Text(), Text());
        var (rate, snapshot) = (reader.ReadSingle(), 2 * ((long)reader.ReadUInt32() + reader.ReadUInt32()));
        var scale = rate is >= 1 and <= 1e7f
            ? new TimeScale(rate)
            : throw new InvalidDataException("it has no sample rate");
        var (stream, artefacts) = (reader.BaseStream, 0L);
        var (length, record) = (stream.Length, (magic == AllChannels ? NameLength : 0) + sizeof(int) + 1 + snapshot);
        file.Notes.Scales.Add(scale);
        while (stream.Position + record <= length)
        {
            var name = magic == AllChannels ? Encoding.Latin1.GetString(reader.ReadBytes(NameLength)) : channel;
            var (sample, id) = (reader.ReadInt32(), reader.ReadByte());
            stream.Position += snapshot;
            if (id == Artefact)
            {
                artefacts++;
                continue;
            }

            file.Add(file.Unit(name), sample, scale);
            file.Report(options, length / record);
        }

        if (stream.Position < length)
        {
            file.Notes.Warn($"'{path}' ends in the middle of a spike, so the recording may be cut short.");
        }

        return artefacts;
    }
}
