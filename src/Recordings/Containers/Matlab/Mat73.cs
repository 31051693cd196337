using NoiseSynergy.Recordings.Containers.Arrays;
using NoiseSynergy.Recordings.Containers.Hdf5;
using PureHDF;
using PureHDF.VOL.Native;

namespace NoiseSynergy.Recordings.Containers.Matlab;

/// <summary>The variables of a MATLAB v7.3 file. It is HDF5, with every array's axes in reverse order.</summary>
internal sealed class Mat73(NativeFile file)
{
    private const string SparseRows = "MATLAB_sparse";

    private readonly List<IH5Object> arrays = [];
    private int parts;

    public static IEnumerable<Variable> Variables(NativeFile file)
    {
        foreach (var stored in file.Children().Where(child => !child.Name.StartsWith('#')))
        {
            var reader = new Mat73(file);
            var value = reader.Outline(stored, 0);
            foreach (
                var variable in (reader.parts > MatValue.MostParts ? MatValue.Other : value).Variables(
                    stored.Name,
                    (name, values) => values.Select(each => reader.Numbers(name, each))
                )
            )
            {
                yield return variable;
            }
        }
    }

    private MatValue Outline(IH5Object stored, int depth)
    {
        var kind = stored.AttributeExists("MATLAB_class") ? stored.Attribute("MATLAB_class").Read<string>() : null;
        long[] shape = stored is IH5Dataset any ? [.. any.Shape().Reverse()] : [1];
        var count = Variable.CountOf(shape);
        MatValue Kept(MatKind numeric, long[] lengths)
        {
            arrays.Add(stored);
            return new(numeric, lengths) { Place = arrays.Count - 1 };
        }

        return stored switch
        {
            _ when ++parts > MatValue.MostParts
                    || depth > MatValue.Deepest
                    || stored.AttributeExists("MATLAB_object_decode") => MatValue.Other,
            _ when stored.AttributeExists("MATLAB_empty") => MatValue.Empty,
            IH5Group sparse when sparse.AttributeExists(SparseRows) => Kept(
                MatKind.Sparse,
                [sparse.Attribute(SparseRows).Read<long>(), (long)Variable.CountOf(sparse.Dataset("jc").Shape()) - 1]
            ),
            IH5Group group when group.Children().ToArray() is var fields => new(MatKind.Struct, shape)
            {
                Names = [.. fields.Select(field => field.Name)],
                Items = [.. fields.Select(field => Outline(field, depth + 1))],
            },

            // The field of a struct array is stored like cells, but has no class.
            IH5Dataset { Type.Class: H5DataTypeClass.Reference } cells when count <= MatValue.MostParts => new(
                MatKind.Cells,
                shape
            )
            {
                Items =
                [
                    .. cells
                        .Read<NativeObjectReference1[]>()
                        .TakeWhile(_ => parts <= MatValue.MostParts)
                        .Select(cell => Outline(file.Get(cell), depth + 1)),
                ],
                IsField = kind is null && depth > 0,
            },
            IH5Dataset text when kind == "char" => count > MatValue.LongestText
                ? MatValue.Other
                : MatValue.OfText(string.Concat(text.Values().Select(code => (char)code)), shape),
            IH5Dataset numbers when numbers.IsNumeric() => Kept(MatKind.Numbers, shape),
            _ => MatValue.Other,
        };
    }

    private NumericArray Numbers(string name, MatValue value)
    {
        // A sparse matrix of zeros has no rows and no data.
        static IEnumerable<double> Part(IH5Group sparse, string part) =>
            sparse.LinkExists(part) ? sparse.Dataset(part).Values() : [];
        return value.Count == 0 ? new(name, value.Shape, true, [])
            : arrays[(int)value.Place] is IH5Group sparse
                ? NumericArray.OfSparse(
                    name,
                    value.Shape,
                    Part(sparse, "ir"),
                    [.. Part(sparse, "jc").Take((int)Variable.MostInMemory)],
                    Part(sparse, "data")
                )
            : new(name, value.Shape, true, ((IH5Dataset)arrays[(int)value.Place]).Pieces());
    }
}
