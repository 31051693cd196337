using NoiseSynergy.Recordings.Arrays;
using NoiseSynergy.Recordings.Folders;
using NoiseSynergy.Recordings.Hdf5;
using NoiseSynergy.Recordings.Text;
using NoiseSynergy.Streaming.Journal;
using NoiseSynergy.Streaming.Model;
using PureHDF;

namespace NoiseSynergy.Recordings;

/// <summary>Opens files of spikes and of triggers, recognising each by its content.</summary>
internal static class RecordingFile
{
    private enum Kind
    {
        Text,
        Journal,
        Npy,
        Npz,
        Mat5,
        Mat73,
        Hdf5,
        Phy,
        OpenEphys,
        Folder,
    }

    public static SpikeFile Read(string path, ReadOptions options)
    {
        var file = new SpikeFile(path);
        try
        {
            Guard(path, () => Read(Recognise(path), path, options, file));
            return file;
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    public static TriggerFile ReadTriggers(string path, ReadOptions options, Findings findings)
    {
        TriggerFile? triggers = null;
        Guard(path, () =>
        {
            switch (Recognise(path))
            {
                case Kind.Text:
                    triggers = OnsetReader.Read(path, options, findings);
                    break;
                case Kind.OpenEphys:
                    triggers = new OpenEphysFolder(path, options).ReadTriggers(findings);
                    break;
                case Kind.Hdf5:
                    using (var nwb = H5File.OpenRead(path))
                    {
                        triggers = NwbIntervals.Read(nwb, options, findings);
                    }

                    break;
                case not (Kind.Phy or Kind.Folder or Kind.Journal) and var kind:
                    WithVariables(kind, path, variables =>
                        triggers = VariableReader.ReadTriggers(variables, path, options, findings)
                    );
                    break;
            }
        });
        return triggers
            ?? throw Refuse.Invalid(
                $"'{path}' holds no triggers. Give --onsets a file of times, an NWB file or an Open Ephys recording."
            );
    }

    public static FileStream Open(string path) =>
        File.Exists(path)
            ? new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, 1 << 16)
            : throw Refuse.As(Refusal.NotFound, $"There is no file '{path}'. Check the path.");

    /// <summary>Turns whatever a damaged file makes a parser throw into a sentence.</summary>
    public static void Guard(string path, Action read)
    {
        try
        {
            read();
        }
        catch (Exception error)
            when (error is EndOfStreamException or InvalidDataException or System.Text.Json.JsonException
                || error.TargetSite?.DeclaringType?.Assembly == typeof(H5File).Assembly
            )
        {
            throw Refuse.Invalid(
                $"'{path}' is damaged, cut short or of a kind that cannot be read: "
                    + $"{error.Message.TrimEnd('.')}. Copy or export it again."
            );
        }
    }

    private static Kind Recognise(string path)
    {
        if (Directory.Exists(path))
        {
            return PhyFolder.Recognises(path) ? Kind.Phy
                : OpenEphysFolder.Find(path).Any() ? Kind.OpenEphys
                : Kind.Folder;
        }

        using var stream = Open(path);
        Span<byte> start = stackalloc byte[520];
        start = start[..stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)];
        return start switch
        {
            _ when start.StartsWith(JournalFormat.Magic) || Path.GetExtension(path) == JournalFormat.Extension =>
                Kind.Journal,
            _ when start.StartsWith(Npy.Magic) => Kind.Npy,
            [0x89, (byte)'H', (byte)'D', (byte)'F', ..] => Kind.Hdf5,
            [(byte)'P', (byte)'K', 3, 4, ..] => Kind.Npz,
            _ when start.StartsWith("MATLAB 7.3"u8) => Kind.Mat73,
            _ when start.StartsWith("MATLAB 5"u8) => Kind.Mat5,
            [0x80, >= 2 and <= 5, ..] => throw Refuse.Invalid(
                $"'{path}' is a Python pickle, which could run code and is never loaded. "
                    + $"Save its times with numpy.save."
            ),
            _ when Path.GetFileName(path) == "structure.oebin" => Kind.OpenEphys,
            _ => Kind.Text,
        };
    }

    private static void Read(Kind kind, string path, ReadOptions options, SpikeFile file)
    {
        var folder = Path.GetDirectoryName(Path.GetFullPath(path))!;
        switch (kind)
        {
            case Kind.Phy:
                PhyFolder.Read(path, options, file);
                break;
            case Kind.Text
            or Kind.Npy when Path.GetFileName(path) is "params.py" or "spike_times.npy" && PhyFolder.Recognises(folder):
                PhyFolder.Read(folder, options, file);
                break;
            case Kind.OpenEphys:
                new OpenEphysFolder(path, options).Read(file);
                break;
            case Kind.Journal:
                JournalInput.Read(path, options, file);
                break;
            case Kind.Folder:
                UnitFolder.Read(path, options, file);
                break;
            case Kind.Text:
                SpikeTableReader.Read(path, options, file);
                break;
            case Kind.Hdf5:
                using (var hdf5 = H5File.OpenRead(path))
                {
                    (
                        hdf5.LinkExists("spiketimes")
                            ? (Action<IH5Group, ReadOptions, SpikeFile>)CircusReader.Read
                            : NwbReader.Read
                    )(hdf5, options, file);
                }

                break;
            default:
                file.Format = kind switch
                {
                    Kind.Npy => "NumPy array",
                    Kind.Npz => "NumPy archive",
                    Kind.Mat5 => "MATLAB v5",
                    _ => "MATLAB v7.3",
                };
                WithVariables(kind, path, variables =>
                    VariableReader.Read(variables, usualAxes: kind is Kind.Npy or Kind.Npz, options, file)
                );
                break;
        }
    }

    private static void WithVariables(Kind kind, string path, Action<IReadOnlyList<Variable>> use)
    {
        using var stream = Open(path);
        using var hdf5 = kind == Kind.Mat73 ? H5File.Open(stream, leaveOpen: true) : null;
        use(
            kind switch
            {
                Kind.Npy => NumpyVariables.OfArray(stream, path),
                Kind.Npz => NumpyVariables.OfArchive(stream, path),
                Kind.Mat5 => Mat5.Variables(stream),
                _ => [.. Mat73.Variables(hdf5!)],
            }
        );
    }
}
