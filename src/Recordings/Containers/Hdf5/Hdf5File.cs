using NoiseSynergy.Recordings.Containers.Arrays;
using NoiseSynergy.Recordings.Model;
using PureHDF;
using PureHDF.Filters;
using PureHDF.VOL.Native;

namespace NoiseSynergy.Recordings.Containers.Hdf5;

/// <summary>Recognises and opens HDF5 files.</summary>
internal static class Hdf5File
{
    private static readonly byte[] Signature = [0x89, .. "HDF\r\n"u8];

    static Hdf5File() => H5Filter.Register(new LzfFilter());

    public static bool Recognises(InputPath input) => !input.IsFolder && Start(input.Path) is not null;

    public static NativeFile Open(string path) =>
        H5File.Open(new PastUserBlock(InputPath.Open(path), Start(path) ?? 0));

    // A block of the user's may come first, of 512 bytes or twice or four times that, and so on.
    private static long? Start(string path)
    {
        using var stream = InputPath.Open(path);
        var found = new byte[Signature.Length];
        for (var at = 0L; at + found.Length <= stream.Length; at = Math.Max(512, 2 * at))
        {
            stream.Position = at;
            stream.ReadExactly(found);
            if (found.AsSpan().SequenceEqual(Signature))
            {
                return at;
            }
        }

        return null;
    }

    /// <summary>
    /// PureHDF looks in the wrong places after most user blocks, so the start of the HDF5 data is shown in place of the
    /// block too. The addresses in it count from its true place.
    /// </summary>
    private sealed class PastUserBlock(FileStream file, long block) : ForwardStream(file)
    {
        public override bool CanSeek => true;

        public override long Length { get; } = file.Length;

        public override long Position { get; set; }

        public override long Seek(long offset, SeekOrigin origin) =>
            Position =
                offset
                + origin switch
                {
                    SeekOrigin.Begin => 0,
                    SeekOrigin.Current => Position,
                    _ => Length,
                };

        public override int Read(Span<byte> buffer)
        {
            Inner.Position =
                Position < 0 ? throw new InvalidDataException("an address is out of range")
                : Position < block ? Position + block
                : Position;
            var read = Inner.Read(buffer);
            Position += read;
            return read;
        }
    }
}
