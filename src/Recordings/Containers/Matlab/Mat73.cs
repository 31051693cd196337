using NoiseSynergy.Recordings.Containers.Arrays;
using NoiseSynergy.Recordings.Containers.Hdf5;
using PureHDF;
using PureHDF.VOL.Native;

namespace NoiseSynergy.Recordings.Containers.Matlab;

/// <summary>The variables of a MATLAB v7.3 file. It is HDF5, with every array's axes in reverse order.</summary>
internal static class Mat73
{
    private const int DeepestStruct = 6;
    private const int LongestText = 1 << 16;

    public static IEnumerable<Variable> Variables(NativeFile file) => Fields(file, file, "", 0);

    private static IEnumerable<Variable> Fields(NativeFile file, IH5Group group, string prefix, int depth) =>
        group
            .Children()
            .Where(child => !child.Name.StartsWith('#') && !child.AttributeExists("MATLAB_sparse"))
            .SelectMany(child => VariablesIn(file, child, prefix + child.Name, depth));

    private static IEnumerable<Variable> VariablesIn(NativeFile file, IH5Object stored, string name, int depth)
    {
        IEnumerable<NumericArray> Cells(IH5Dataset cells) =>
            cells.Read<NativeObjectReference1[]>().Select(cell => Numbers(file.Get(cell), stored.Name));
        IEnumerable<string> Texts(IH5Dataset cells) =>
            cells
                .Read<NativeObjectReference1[]>()
                .Select(cell =>
                    file.Get(cell) is IH5Dataset text
                    && IsText(text)
                    && text.Shape().Aggregate(1.0, (product, length) => product * length) <= LongestText
                        ? string.Concat(text.Pieces().SelectMany(piece => piece.ToArray()).Select(code => (char)code))
                        : throw new InvalidDataException($"the cells of {name} should hold short texts")
                );
        switch (stored)
        {
            case IH5Group fields when depth < DeepestStruct:
                return Fields(file, fields, name + ".", depth + 1);
            case IH5Dataset { Type.Class: H5DataTypeClass.Reference } cells:
                return [new(name, Shape(cells), true, () => Cells(cells)) { Texts = () => Texts(cells) }];
            case IH5Dataset numbers when numbers.IsNumeric() && !IsText(numbers):
                return [new(name, Shape(numbers), false, () => [Numbers(numbers, stored.Name)])];
            default:
                return [];
        }
    }

    private static bool IsText(IH5Dataset dataset) =>
        dataset.AttributeExists("MATLAB_class") && dataset.Attribute("MATLAB_class").Read<string>() == "char";

    // An empty array is stored as its shape.
    private static long[] Shape(IH5Dataset dataset) =>
        dataset.AttributeExists("MATLAB_empty") ? [0] : [.. dataset.Shape().Reverse()];

    private static NumericArray Numbers(IH5Object stored, string name) =>
        stored is IH5Dataset dataset && dataset.IsNumeric() && !IsText(dataset)
            ? new(name, Shape(dataset), true, Shape(dataset) is [0] ? [] : dataset.Pieces())
            : throw new InvalidDataException($"the cells of {name} should hold plain arrays of times");
}
