using System.Numerics;
using System.Reflection;
using System.Runtime.InteropServices;
using NoiseSynergy.Recordings.Containers.Arrays;
using PureHDF;
using PureHDF.Selections;

namespace NoiseSynergy.Recordings.Containers.Hdf5;

/// <summary>Reads HDF5 datasets of any numeric type, a slice at a time.</summary>
internal static class Hdf5Datasets
{
    private const ulong SliceLength = 1 << 20;

    /// <summary>A slice is at least one row, and a longer row would take over 2 GB.</summary>
    private const int LongestRow = 1 << 28;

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

        NumericArray.CheckCount(dataset.Name, row * shape[0]);
        var step = (ulong)Math.Max(1, SliceLength / Math.Max(1, row));
        for (ulong first = 0; first < shape[0] && row > 0; first += step)
        {
            var slice = new HyperslabSelection(
                shape.Length,
                [first, .. new ulong[shape.Length - 1]],
                [Math.Min(step, shape[0] - first), .. shape[1..]]
            );
            var type =
                dataset.Type.Class == H5DataTypeClass.Enumerated ? dataset.Type.Enumeration.BaseType : dataset.Type;
            var signed = type.Class == H5DataTypeClass.FixedPoint && type.FixedPoint.IsSigned;
            yield return (dataset.Type.Class, dataset.Type.Size) switch
            {
                (H5DataTypeClass.FloatingPoint, 8) => Read<double>(dataset, slice),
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
    public static string[] Texts(this IH5Dataset dataset)
    {
        if (!dataset.IsNumeric())
        {
            return [.. dataset.Read<string?[]>().Select(text => text?.TrimEnd('\0') ?? "")];
        }

        var members = dataset.Type.Class == H5DataTypeClass.Enumerated ? Members(dataset.Type.Enumeration) : [];
        return [.. dataset.Values().Select(value => members.GetValueOrDefault(value) ?? NumericArray.AsName(value))];
    }

    // h5py stores a Boolean as an enumeration too, which stays 0 or 1.
    private static Dictionary<double, string> Members(IEnumerationType type)
    {
        Dictionary<double, string> Of<T>()
            where T : unmanaged, INumberBase<T> =>
            type.GetMembers<T>()
                .Where(member => member.Key is not ("TRUE" or "FALSE"))
                .DistinctBy(member => member.Value)
                .ToDictionary(member => double.CreateTruncating(member.Value), member => member.Key);
        return (type.BaseType.Size, type.BaseType.FixedPoint.IsSigned) switch
        {
            (1, true) => Of<sbyte>(),
            (1, _) => Of<byte>(),
            (2, true) => Of<short>(),
            (2, _) => Of<ushort>(),
            (4, true) => Of<int>(),
            (4, _) => Of<uint>(),
            _ => Of<long>(),
        };
    }

    private static double[] Widen<T>(IH5Dataset dataset, Selection slice)
        where T : unmanaged, INumberBase<T> => Array.ConvertAll(Read<T>(dataset, slice), double.CreateTruncating);

    // PureHDF refuses big-endian data, and does not show the order. So it is told otherwise, and the bytes are turned
    // here.
    private static T[] Read<T>(IH5Dataset dataset, Selection slice)
        where T : unmanaged
    {
        static PropertyInfo? Hidden(object? owner, string name) =>
            owner?.GetType().GetProperty(name, BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic);
        var type = Hidden(dataset, "InternalDataType")?.GetValue(dataset);
        var bits = Hidden(type, "BitField")?.GetValue(type);
        if (
            Hidden(bits, "ByteOrder") is not { } order
            || order.GetValue(bits) is not { } stored
            || stored.ToString() != "BigEndian"
        )
        {
            return dataset.Read<T[]>(slice);
        }

        order.SetValue(bits, Enum.Parse(order.PropertyType, "LittleEndian"));
        try
        {
            var values = dataset.Read<T[]>(slice);
            for (var i = 0; i < values.Length; i++)
            {
                MemoryMarshal.AsBytes(values.AsSpan(i, 1)).Reverse();
            }

            return values;
        }
        finally
        {
            order.SetValue(bits, stored);
        }
    }
}
