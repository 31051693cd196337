using System.IO.Compression;
using NoiseSynergy.Recordings.Containers.Arrays;
using NoiseSynergy.Recordings.Model;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Recordings.Containers.NumPy;

/// <summary>The arrays of .npy and .npz files.</summary>
internal static class NumpyVariables
{
    /// <summary>The one array, or the fields of its records.</summary>
    public static Variable[] OfArray(string path) =>
        Of(Path.GetFileNameWithoutExtension(path), path, () => InputPath.Open(path), new FileInfo(path).Length);

    /// <summary>The stream must stay open while they are read.</summary>
    public static IReadOnlyList<Variable> OfArchive(Stream stream, string path)
    {
        List<Variable> variables = [];
        RefusedException? unreadable = null;
        var archive = new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true);
        foreach (var entry in archive.Entries.Where(entry => entry.Name.EndsWith(".npy", StringComparison.Ordinal)))
        {
            try
            {
                variables.AddRange(Of(entry.FullName[..^4], $"{path}: {entry.Name}", entry.Open, entry.Length));
            }
            catch (RefusedException refused)
            {
                // Objects often sit beside the numbers, and matter only if there is nothing else.
                variables.Add(Variable.OfObject(entry.FullName[..^4]));
                unreadable = refused;
            }
        }

        return variables.Exists(variable => !variable.IsObject)
            ? variables
            : throw unreadable
                ?? Refuse.Invalid(
                    $"'{path}' is a ZIP file with no NumPy arrays. If it is a spreadsheet, save it as CSV."
                );
    }

    private static Variable[] Of(string name, string source, Func<Stream> open, long size)
    {
        IEnumerable<T> FromStart<T>(Func<Stream, T> read)
        {
            using var contents = open();
            yield return read(contents);
        }

        if (FromStart(stream => Npy.ReadTexts(stream, size, source)).Single() is var (shape, _))
        {
            return
            [
                new(name, shape, () => [])
                {
                    Texts = () =>
                        FromStart(stream => Npy.ReadTexts(stream, size, source)?.Texts ?? [])
                            .SelectMany(texts => texts),
                },
            ];
        }

        Variable Lazily(string own, IEnumerable<NumericArray> array) => new(own, array.Single().Shape, () => array);
        return FromStart(stream => Npy.ReadFields(stream, size, source)).Single() is [_, ..] fields
            ?
            [
                .. fields.Select(
                    (field, i) =>
                        Lazily($"{name}.{field.Name}", FromStart(stream => Npy.ReadFields(stream, size, source)![i]))
                ),
            ]
            : [Lazily(name, FromStart(stream => Npy.Read(stream, size, source)))];
    }
}
