using PureHDF.Filters;

namespace NoiseSynergy.Recordings.Containers.Hdf5;

/// <summary>Unpacks LZF, the quick compression of h5py.</summary>
internal sealed class LzfFilter : IH5Filter
{
    public ushort FilterId => 32000;

    public string Name => "lzf";

    /// <summary>
    /// A first byte below 32 starts a run of that many and one more plain bytes. Any other starts a copy of earlier
    /// output: its top three bits give the length, and its low five with the last byte the distance.
    /// </summary>
    public static byte[] Unpack(ReadOnlySpan<byte> packed, long most)
    {
        List<byte> output = [];
        static InvalidDataException Damaged() => new("an LZF block is damaged");
        while (packed is [var first, .. var rest])
        {
            var (length, taken) = first < 32 ? (first + 1, first + 1) : ((first >> 5) + 2, first >> 5 == 7 ? 2 : 1);
            length +=
                rest.Length < taken ? throw Damaged()
                : first >> 5 == 7 ? rest[0]
                : 0;
            var from = first < 32 ? 0 : output.Count - ((first & 31) << 8) - rest[taken - 1] - 1;
            if (from < 0 || output.Count + length > most)
            {
                throw Damaged();
            }

            for (var i = 0; i < length; i++)
            {
                output.Add(first < 32 ? rest[i] : output[from + i]);
            }

            packed = rest[taken..];
        }

        return [.. output];
    }

    // A checksum may follow the chunk.
    public Memory<byte> Filter(FilterInfo info) => Unpack(info.Buffer.Span, info.ChunkSize + 64L);

    public uint[] GetParameters(uint[] chunkDimensions, uint typeSize, Dictionary<string, object>? options) => [];
}
