using NoiseSynergy.Recordings.Containers.Hdf5;
using NoiseSynergy.Recordings.Layouts.Intan;
using NoiseSynergy.Recordings.Layouts.Journal;
using NoiseSynergy.Recordings.Layouts.Nwb;
using NoiseSynergy.Recordings.Layouts.OpenEphys;
using NoiseSynergy.Recordings.Layouts.Sorters;
using NoiseSynergy.Recordings.Layouts.Tables;
using NoiseSynergy.Recordings.Layouts.Variables;
using NoiseSynergy.Recordings.Model;
using NoiseSynergy.Streaming.Journal;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Recordings.Readers;

/// <summary>Every format that can be read.</summary>
internal static class ReaderTable
{
    /// <summary>The first to recognise an input reads it. The last two take any folder and any file.</summary>
    public static IReadOnlyList<Reader> All { get; } =
    [
        new(IsJournal, JournalInput.Read),
        new(VariableFile.Matlab73.Recognises, VariableFile.Matlab73.Read, VariableFile.Matlab73.ReadTriggers),
        new(SpykingCircusReader.Recognises, SpykingCircusReader.Read, SpikesOnly: true),
        new(Hdf5File.Recognises, NwbReader.Read, NwbReader.ReadTriggers),
        new(SpikeInterfaceSorting.Recognises, SpikeInterfaceSorting.Read, SpikesOnly: true),
        new(VariableFile.Npz.Recognises, VariableFile.Npz.Read, VariableFile.Npz.ReadTriggers),
        new(VariableFile.Matlab5.Recognises, VariableFile.Matlab5.Read, VariableFile.Matlab5.ReadTriggers),
        new(IsPickle, (path, _, _) => throw NeverLoaded(path), (path, _, _) => throw NeverLoaded(path)),
        new(PhyFolder.Recognises, PhyFolder.Read),
        new(PhyFolder.RecognisesFileIn, PhyFolder.Read, SpikesOnly: true),
        new(VariableFile.NumpyArray.Recognises, VariableFile.NumpyArray.Read, VariableFile.NumpyArray.ReadTriggers),
        new(OpenEphysFolder.Recognises, OpenEphysFolder.Read, OpenEphysFolder.ReadTriggers),
        new(IntanFolder.Recognises, IntanFolder.Read, IntanFolder.ReadTriggers),
        new(AlfFolder.Recognises, AlfFolder.Read, AlfFolder.ReadTriggers),
        new(input => input.IsFolder, UnitFolder.Read),
        new(input => !input.IsFolder, SpikeTableReader.Read, OnsetReader.Read),
    ];

    private static bool IsJournal(InputPath input) =>
        input.Start.StartsWith(JournalFormat.Magic) || Path.GetExtension(input.FileName) == JournalFormat.Extension;

    // A pickle starts with the opcode PROTO and its version.
    private static bool IsPickle(InputPath input) => input.Start is [0x80, >= 2 and <= 5, ..];

    private static RefusedException NeverLoaded(string path) =>
        Refuse.Invalid(
            $"'{path}' is a Python pickle, which could run code and is never loaded. Save its times with numpy.save."
        );
}
