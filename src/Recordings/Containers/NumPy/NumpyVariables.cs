using System.IO.Compression;
using NoiseSynergy.Recordings.Containers.Arrays;
using NoiseSynergy.Recordings.Model;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Recordings.Containers.NumPy;

/// <summary>The arrays of .npy and .npz files.</summary>
internal static class NumpyVariables
{
    public static IReadOnlyList<Variable> OfArray(Stream stream, string path)
    {
        NumericArray Read()
        {
            stream.Position = 0;
            return Npy.Read(stream, stream.Length, path);
        }

        return [new(Path.GetFileNameWithoutExtension(path), Read().Shape, false, () => [Read()])];
    }

    /// <summary>The same, if it may be text too.</summary>
    public static Variable OfLabels(string path, Stream stream) =>
        OfTexts(Path.GetFileName(path), () => InputPath.Open(path), stream.Length) ?? OfArray(stream, path)[0];

    public static IReadOnlyList<Variable> OfArchive(Stream stream, string path)
    {
        List<Variable> variables = [];
        RefusedException? unreadable = null;
        var archive = new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true);
        foreach (var entry in archive.Entries.Where(entry => entry.Name.EndsWith(".npy", StringComparison.Ordinal)))
        {
            IEnumerable<NumericArray> Read()
            {
                using var contents = entry.Open();
                yield return Npy.Read(contents, entry.Length, $"{path}: {entry.Name}");
            }

            try
            {
                var name = entry.FullName[..^4];
                variables.Add(OfTexts(name, entry.Open, entry.Length) ?? new(name, Read().First().Shape, false, Read));
            }
            catch (RefusedException refused)
            {
                // Objects often sit beside the numbers, and matter only if there is nothing else.
                unreadable = refused;
            }
        }

        return variables.Count > 0
            ? variables
            : throw unreadable
                ?? Refuse.Invalid(
                    $"'{path}' is a ZIP file with no NumPy arrays. If it is a spreadsheet, save it as CSV."
                );
    }

    private static Variable? OfTexts(string name, Func<Stream> open, long size)
    {
        IEnumerable<string> Texts()
        {
            using var contents = open();
            return [.. Npy.ReadTexts(contents, size, name)?.Texts ?? []];
        }

        using var start = open();
        return Npy.ReadTexts(start, size, name) is var (shape, _)
            ? new(name, shape, false, () => []) { Texts = Texts }
            : null;
    }
}
