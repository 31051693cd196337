using System.Globalization;
using System.Numerics;
using NoiseSynergy.Recordings.Containers.Arrays;
using NoiseSynergy.Recordings.Model;
using PureHDF;
using PureHDF.Selections;

namespace NoiseSynergy.Recordings.Containers.Hdf5;

/// <summary>Reads HDF5 datasets of any numeric type, a slice at a time.</summary>
internal static class Hdf5Datasets
{
    private const ulong SliceLength = 1 << 20;

    /// <summary>A slice is at least one row, and a longer row would take over 2 GB.</summary>
    private const int LongestRow = 1 << 28;

    public static bool IsHdf5(InputPath input) => input.Start is [0x89, (byte)'H', (byte)'D', (byte)'F', ..];

    public static bool IsNumeric(this IH5Dataset dataset) =>
        dataset.Type.Class is H5DataTypeClass.FixedPoint or H5DataTypeClass.FloatingPoint or H5DataTypeClass.Enumerated;

    public static long[] Shape(this IH5Dataset dataset) => [.. dataset.Space.Dimensions.Select(length => (long)length)];

    public static IEnumerable<ReadOnlyMemory<double>> Pieces(this IH5Dataset dataset)
    {
        var shape = dataset.Space.Dimensions;
        var row = shape.Skip(1).Aggregate(1.0, (product, length) => product * length);
        if (!dataset.IsNumeric() || shape.Length == 0 || row > LongestRow)
        {
            throw new InvalidDataException($"{dataset.Name} is not an array of numbers that can be read");
        }

        var step = (ulong)Math.Max(1, SliceLength / Math.Max(1, row));
        for (ulong first = 0; first < shape[0] && row > 0; first += step)
        {
            var slice = new HyperslabSelection(
                shape.Length,
                [first, .. new ulong[shape.Length - 1]],
                [Math.Min(step, shape[0] - first), .. shape[1..]]
            );
            var signed = dataset.Type.Class == H5DataTypeClass.FixedPoint && dataset.Type.FixedPoint.IsSigned;
            yield return (dataset.Type.Class, dataset.Type.Size) switch
            {
                (H5DataTypeClass.FloatingPoint, 8) => dataset.Read<double[]>(slice),
                (H5DataTypeClass.FloatingPoint, _) => Widen<float>(dataset, slice),
                (_, 1) => signed ? Widen<sbyte>(dataset, slice) : Widen<byte>(dataset, slice),
                (_, 2) => signed ? Widen<short>(dataset, slice) : Widen<ushort>(dataset, slice),
                (_, 4) => signed ? Widen<int>(dataset, slice) : Widen<uint>(dataset, slice),
                _ => signed ? Widen<long>(dataset, slice) : Widen<ulong>(dataset, slice),
            };
        }
    }

    public static IEnumerable<double> Values(this IH5Dataset dataset) =>
        new NumericArray(dataset.Name, [], false, dataset.Pieces()).Values();

    /// <summary>A column of text or numbers, as text.</summary>
    public static string[] Texts(this IH5Dataset dataset) =>
        dataset.IsNumeric()
            ? [.. dataset.Values().Select(value => value.ToString(CultureInfo.InvariantCulture))]
            : [.. dataset.Read<string?[]>().Select(text => text?.TrimEnd('\0') ?? "")];

    private static double[] Widen<T>(IH5Dataset dataset, Selection slice)
        where T : INumberBase<T> => Array.ConvertAll(dataset.Read<T[]>(slice), double.CreateTruncating);
}
