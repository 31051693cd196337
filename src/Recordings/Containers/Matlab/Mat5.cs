using System.Buffers.Binary;
using System.IO.Compression;
using System.Text;
using NoiseSynergy.Recordings.Containers.Arrays;
using NoiseSynergy.Recordings.Model;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Recordings.Containers.Matlab;

/// <summary>
/// Reads MATLAB's level 5 format.
/// It streams, so no size that a file claims is ever allocated. Damage is an <see cref="InvalidDataException"/>.
/// </summary>
internal sealed class Mat5(ForwardStream stream, bool bigEndian)
{
    private const int HeaderLength = 128;
    private const uint MatrixType = 14,
        CompressedType = 15;
    private const int CellClass = 1,
        StructClass = 2,
        CharClass = 4,
        SparseClass = 5,
        FirstNumericClass = 6,
        LastNumericClass = 15,
        OpaqueClass = 17;
    private const int ComplexFlag = 0x800,
        LogicalFlag = 0x200;
    private const int MostAxes = 32;

    private int parts;

    public static IReadOnlyList<Variable> Variables(FileStream file)
    {
        var header = new byte[HeaderLength];
        file.ReadExactly(header);
        var bigEndian = header[^2] == 'M';
        List<Variable> variables = [];
        long start = HeaderLength;
        while (start + 8 <= file.Length)
        {
            var offset = file.Position = start;
            var (type, size, _) = new Mat5(new(file), bigEndian).Tag();
            start += 8 + size;
            if (start > file.Length)
            {
                throw new EndOfStreamException("a variable runs past the end of the file");
            }

            // Each reading starts again from the top-level element, since a compressed one cannot be entered half way.
            IEnumerable<T> FromStart<T>(Func<Mat5, IEnumerable<T>> read)
            {
                using var own = InputPath.Open(file.Name);
                own.Position = type == CompressedType ? offset + 8 : offset;
                using var contents =
                    type == CompressedType
                        ? new BufferedStream(new ZLibStream(own, CompressionMode.Decompress))
                        : (Stream)own;
                foreach (var item in read(new(new(contents), bigEndian)))
                {
                    yield return item;
                }
            }

            // The block that has no name is MATLAB's own, and holds the insides of objects.
            if (
                type is MatrixType or CompressedType
                && FromStart(reader => new[] { reader.Outline(0) }).Single() is ({ Length: > 0 } name, var value)
            )
            {
                variables.AddRange(
                    value.Variables(name, (inner, values) =>
                        FromStart(reader => values.Select(each => reader.Numbers(inner, each)))
                    )
                );
            }
        }

        return variables;
    }

    private (string Name, MatValue Value) Outline(int depth)
    {
        var place = stream.Position;
        var matrix = Header();
        parts++;
        var value = matrix switch
        {
            { Count: 0 } => MatValue.Empty,
            _ when (matrix.Flags & ComplexFlag) != 0 || depth > MatValue.Deepest => MatValue.Other,
            { Class: >= FirstNumericClass and <= LastNumericClass } => new(MatKind.Numbers, matrix.Shape)
            {
                Place = place,
            },
            { Class: SparseClass } => new(MatKind.Sparse, matrix.Shape) { Place = place },
            { Class: CharClass } when matrix.End - stream.Position <= MatValue.LongestText => MatValue.OfText(
                Letters(),
                matrix.Shape
            ),
            { Class: CellClass } => new(MatKind.Cells, matrix.Shape) { Items = Items(matrix.Count, depth) },
            { Class: StructClass } => Struct(matrix, depth),
            _ => MatValue.Other,
        };
        if (parts > MatValue.MostParts)
        {
            return (matrix.Name, MatValue.Other);
        }

        if (depth > 0)
        {
            stream.Position = matrix.End;
        }

        return (matrix.Name, value);
    }

    private MatValue[] Items(double count, int depth)
    {
        List<MatValue> items = [];
        while (items.Count < count && parts <= MatValue.MostParts)
        {
            items.Add(Outline(depth + 1).Value);
        }

        return [.. items];
    }

    private MatValue Struct(Matrix matrix, int depth)
    {
        var width = Integers() is [< MatValue.LongestText and var given]
            ? Math.Max(1, (int)given)
            : throw new InvalidDataException("a struct's field names have no length");
        string[] fields = [.. Small().Chunk(width).Select(field => Encoding.ASCII.GetString(field).Split('\0')[0])];
        var items = Items(matrix.Count * fields.Length, depth);
        MatValue Field(string name, int field) =>
            new(MatKind.Cells, matrix.Shape)
            {
                Items =
                [
                    .. Enumerable
                        .Range(0, items.Length / fields.Length)
                        .Select(element => items[element * fields.Length + field]),
                ],
                IsField = true,
            };
        return new(MatKind.Struct, [1])
        {
            Names = fields,
            Items = matrix.Count == 1 ? items : [.. fields.Select(Field)],
        };
    }

    // Letters take one byte each in UTF-8, and otherwise two.
    private string Letters()
    {
        var (type, bytes) = Element();
        return (
            type is 1 or 2 or 16 ? Encoding.UTF8
            : bigEndian ? Encoding.BigEndianUnicode
            : Encoding.Unicode
        ).GetString(bytes);
    }

    private NumericArray Numbers(string name, MatValue value)
    {
        if (value.Count == 0)
        {
            return new(name, value.Shape, true, []);
        }

        stream.Position = value.Place;
        var matrix = Header();
        if (value.Kind == MatKind.Numbers)
        {
            return Data(name) is var data && data.Count == matrix.Count
                ? data with
                {
                    Shape = matrix.Shape,
                }
                : throw new InvalidDataException($"the data of {name} does not match its shape");
        }

        double[] Indices()
        {
            double[] indices = Data(name) is { Count: <= (long)Variable.MostInMemory } data
                ? [.. data.Values()]
                : throw Refuse.OverLimit(
                    $"The sparse matrix {name} is past the limit of {Variable.MostInMemory:0} values or columns. "
                        + $"Save spike times."
                );
            stream.Position += -stream.Position & 7;
            return indices;
        }

        // MATLAB gives the values of a logical one the wrong type.
        var (rows, starts) = (Indices(), Indices());
        return NumericArray.OfSparse(
            name,
            matrix.Shape,
            rows,
            starts,
            (matrix.Flags & LogicalFlag) != 0 ? rows.Select(_ => 1.0) : Data(name).Values()
        );
    }

    // MATLAB stores whole numbers in the smallest type that holds them, whatever the array's class.
    private NumericArray Data(string name)
    {
        var (type, size, _) = Tag();
        ElementType element = type switch
        {
            1 => new('i', 1),
            2 => new('u', 1),
            3 => new('i', 2),
            4 => new('u', 2),
            5 => new('i', 4),
            6 => new('u', 4),
            7 => new('f', 4),
            9 => new('f', 8),
            12 => new('i', 8),
            13 => new('u', 8),
            _ => default,
        };
        element = element with { BigEndian = bigEndian };
        return element.IsSupported
            ? new(name, [size / element.Size], true, element.Read(stream, size / element.Size))
            : throw new InvalidDataException($"the data of {name} is of no known type");
    }

    private Matrix Header()
    {
        var (type, size, _) = Tag();
        var end = stream.Position + size;
        if (type != MatrixType)
        {
            throw new InvalidDataException("an array was expected");
        }

        if (size == 0)
        {
            return new("", FirstNumericClass, [0, 0], end);
        }

        var flags = Integers() is [var first, _] ? (int)first : throw new InvalidDataException("an array has no flags");
        long[] shape =
            (flags & 0xFF) == OpaqueClass ? [1]
            : Integers() is { Length: > 0 and <= MostAxes } lengths ? lengths
            : throw new InvalidDataException("an array has no shape");
        var matrix = new Matrix(Encoding.ASCII.GetString(Small()), flags, shape, end);

        // Every number takes at least a byte.
        return matrix.Class is < FirstNumericClass or > LastNumericClass || matrix.Count <= size
            ? matrix
            : throw new InvalidDataException($"the shape of {matrix.Name} is larger than its data");
    }

    private long[] Integers() =>
        [.. Small().Chunk(4).Where(bytes => bytes.Length == 4).Select(bytes => (long)Word(bytes))];

    private byte[] Small() => Element().Bytes;

    private (uint Type, byte[] Bytes) Element()
    {
        var (type, size, packed) = Tag();
        var bytes =
            size <= MatValue.LongestText
                ? new byte[size]
                : throw new InvalidDataException("a name or shape is far too long");
        stream.ReadExactly(bytes);
        stream.Position += packed ? 4 - size : -size & 7;
        return (type, bytes);
    }

    // Up to four bytes of data share eight with their tag.
    private (uint Type, long Size, bool Packed) Tag()
    {
        Span<byte> bytes = stackalloc byte[4];
        stream.ReadExactly(bytes);
        var first = Word(bytes);
        if (first >> 16 != 0)
        {
            return (first & 0xFFFF, first >> 16, true);
        }

        stream.ReadExactly(bytes);
        return (first, Word(bytes), false);
    }

    private uint Word(ReadOnlySpan<byte> bytes) =>
        bigEndian ? BinaryPrimitives.ReadUInt32BigEndian(bytes) : BinaryPrimitives.ReadUInt32LittleEndian(bytes);

    private sealed record Matrix(string Name, int Flags, long[] Shape, long End)
    {
        public int Class => Flags & 0xFF;

        public double Count => Variable.CountOf(Shape);
    }
}
