using System.Buffers.Binary;
using System.IO.Compression;
using System.Text;
using NoiseSynergy.Recordings.Containers.Arrays;
using NoiseSynergy.Recordings.Model;

namespace NoiseSynergy.Recordings.Containers.Matlab;

/// <summary>
/// Reads MATLAB's level 5 format: numeric and logical arrays, cell arrays of them, and fields of single structs.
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
        FirstNumericClass = 6,
        LastNumericClass = 15;
    private const int ComplexFlag = 0x800;
    private const int LongestName = 1 << 16;
    private const int DeepestStruct = 6;
    private const int MostAxes = 32;

    public static IReadOnlyList<Variable> Variables(FileStream file)
    {
        var header = new byte[HeaderLength];
        file.ReadExactly(header);
        var bigEndian = header[^2] == 'M';
        List<Variable> variables = [];
        long start = HeaderLength;
        while (start + 8 <= file.Length)
        {
            var offset = start;
            file.Position = offset;
            var (type, size, _) = new Mat5(new(file), bigEndian).Tag();
            start += 8 + size;
            if (start > file.Length)
            {
                throw new EndOfStreamException("a variable runs past the end of the file");
            }

            // Each reading starts again from the top-level element, since a compressed one cannot be entered half way.
            IEnumerable<(Mat5 Reader, Matrix Matrix)> Walk()
            {
                using var own = InputPath.Open(file.Name);
                own.Position = type == CompressedType ? offset + 8 : offset;
                using var contents =
                    type == CompressedType ? new ZLibStream(own, CompressionMode.Decompress) : (Stream)own;
                var reader = new Mat5(new(contents), bigEndian);
                foreach (var matrix in reader.Arrays(null, 0))
                {
                    yield return (reader, matrix);
                }
            }

            IEnumerable<NumericArray> Read(int index) =>
                Walk().Skip(index).Take(1).SelectMany(found => found.Reader.Contents(found.Matrix));
            IEnumerable<string> Texts(int index) =>
                Walk().Skip(index).Take(1).SelectMany(found => found.Reader.Texts(found.Matrix));

            if (type is MatrixType or CompressedType)
            {
                foreach (var (index, (_, matrix)) in Walk().Index())
                {
                    variables.Add(
                        new(matrix.Name, matrix.Shape, matrix.Class == CellClass, () => Read(index))
                        {
                            Texts = matrix.Class == CellClass ? () => Texts(index) : null,
                        }
                    );
                }
            }
        }

        return variables;
    }

    /// <summary>The next matrix if it is numeric or cells, or those among its fields if it is a struct.</summary>
    private IEnumerable<Matrix> Arrays(string? name, int depth)
    {
        var matrix = Header();
        matrix = matrix with { Name = name ?? matrix.Name };
        if (matrix.Class is CellClass or (>= FirstNumericClass and <= LastNumericClass))
        {
            yield return matrix;
        }
        else if (matrix is { Class: StructClass, Count: 1 } && depth < DeepestStruct)
        {
            var width = Integers() is [> 0 and < LongestName and var given]
                ? (int)given
                : throw new InvalidDataException("a struct's field names have no length");
            foreach (var field in Small().Chunk(width))
            {
                var fieldName = Encoding.ASCII.GetString(field).Split('\0')[0];
                foreach (var inner in Arrays($"{matrix.Name}.{fieldName}", depth + 1))
                {
                    yield return inner;
                }
            }
        }

        if (depth > 0)
        {
            stream.Position = matrix.End;
        }
    }

    private IEnumerable<NumericArray> Contents(Matrix matrix)
    {
        if (matrix.Class != CellClass)
        {
            yield return Numbers(matrix);
            yield break;
        }

        for (var i = 0L; i < matrix.Count; i++)
        {
            var cell = Header() with { Name = matrix.Name };
            yield return cell.Count == 0 ? new(cell.Name, [0], true, [])
            : cell.Class is >= FirstNumericClass and <= LastNumericClass ? Numbers(cell)
            : throw new InvalidDataException($"the cells of {matrix.Name} should hold plain arrays of times");
            stream.Position = cell.End;
        }
    }

    private IEnumerable<string> Texts(Matrix matrix)
    {
        for (var i = 0L; i < matrix.Count; i++)
        {
            var cell = Header();
            if (cell.Class != CharClass)
            {
                throw new InvalidDataException($"the cells of {matrix.Name} should hold text");
            }

            // Letters take one byte each in UTF-8, and otherwise two.
            var (type, bytes) = Element();
            var wide = bigEndian ? Encoding.BigEndianUnicode : Encoding.Unicode;
            yield return (type is 1 or 2 or 16 ? Encoding.UTF8 : wide).GetString(bytes);
            stream.Position = cell.End;
        }
    }

    // MATLAB stores whole numbers in the smallest type that holds them, whatever the array's class.
    private NumericArray Numbers(Matrix matrix)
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
        return element.IsSupported && matrix.Count * element.Size == size
            ? new(matrix.Name, matrix.Shape, true, element.Read(stream, (long)matrix.Count))
            : throw new InvalidDataException($"the data of {matrix.Name} does not match its shape");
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
        if ((flags & 0xFF) > LastNumericClass || (flags & ComplexFlag) != 0)
        {
            return new("", 0, [1], end);
        }

        var shape = Integers() is { Length: > 0 and <= MostAxes } lengths
            ? lengths
            : throw new InvalidDataException("an array has no shape");
        var matrix = new Matrix(Encoding.ASCII.GetString(Small()), flags & 0xFF, shape, end);

        // Every cell takes a tag of 8 bytes, and every number at least one.
        var isRead = matrix.Class is CellClass or >= FirstNumericClass;
        var leastBytes = matrix.Count * (matrix.Class == CellClass ? 8 : 1);
        return !isRead || leastBytes <= size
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
            size <= LongestName ? new byte[size] : throw new InvalidDataException("a name or shape is far too long");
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

    private sealed record Matrix(string Name, int Class, long[] Shape, long End)
    {
        public double Count => Shape.Aggregate(1.0, (product, length) => product * length);
    }
}
