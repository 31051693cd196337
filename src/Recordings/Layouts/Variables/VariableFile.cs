using NoiseSynergy.Recordings.Containers.Arrays;
using NoiseSynergy.Recordings.Containers.Hdf5;
using NoiseSynergy.Recordings.Containers.Matlab;
using NoiseSynergy.Recordings.Containers.NumPy;
using NoiseSynergy.Recordings.Model;

namespace NoiseSynergy.Recordings.Layouts.Variables;

/// <summary>A kind of file that holds named arrays, among which are the spikes or the triggers.</summary>
/// <param name="format">Its name, for people.</param>
/// <param name="signature">The bytes that it starts with.</param>
/// <param name="withVariables">Opens a path, and lends out its variables while it is open.</param>
/// <param name="usualAxes">Whether a raster in it is [bin, repeat, unit] unless the user says otherwise.</param>
internal sealed class VariableFile(
    string format,
    byte[] signature,
    Action<string, Action<IReadOnlyList<Variable>>> withVariables,
    bool usualAxes = false
)
{
    public static VariableFile NumpyArray { get; } = new("NumPy array", [.. Npy.Magic], WithNpy, usualAxes: true);

    public static VariableFile Npz { get; } = new("NumPy archive", [.. "PK"u8, 3, 4], WithNpz, usualAxes: true);

    public static VariableFile Matlab5 { get; } = new("MATLAB v5", [.. "MATLAB 5"u8], WithMat5);

    public static VariableFile Matlab73 { get; } = new("MATLAB v7.3", [.. "MATLAB 7.3"u8], WithMat73);

    public bool Recognises(InputPath input) => input.Start.StartsWith(signature);

    public void Read(string path, ReadOptions options, SpikeFile file)
    {
        file.Format = format;
        withVariables(path, found =>
        {
            var variables = new VariableSet(found, path, options, file.Notes);
            file.Contents.AddRange(found.Select(variable => variable.ToString()));
            VariableReader.Read(variables, usualAxes, file);
            variables.NoteUnused();
        });
    }

    public TriggerFile? ReadTriggers(string path, ReadOptions options, ReadingNotes notes)
    {
        TriggerFile? triggers = null;
        withVariables(path, found =>
        {
            var variables = new VariableSet(found, path, options, notes);
            triggers = TriggerVariable.Read(variables, TriggerVariable.Choose(variables));
            variables.NoteUnused();
        });
        return triggers;
    }

    private static void WithNpy(string path, Action<IReadOnlyList<Variable>> use) => use(NumpyVariables.OfArray(path));

    private static void WithNpz(string path, Action<IReadOnlyList<Variable>> use)
    {
        using var stream = InputPath.Open(path);
        use(NumpyVariables.OfArchive(stream, path));
    }

    private static void WithMat5(string path, Action<IReadOnlyList<Variable>> use)
    {
        using var stream = InputPath.Open(path);
        use(Mat5.Variables(stream));
    }

    private static void WithMat73(string path, Action<IReadOnlyList<Variable>> use)
    {
        using var hdf5 = Hdf5File.Open(path);
        use([.. Mat73.Variables(hdf5)]);
    }
}
