namespace NoiseSynergy.Recordings.Containers.Arrays;

/// <summary>
/// Counts the bytes read from a stream that cannot seek, so that a parser can skip ahead to a position.
/// </summary>
internal class ForwardStream(Stream inner) : Stream
{
    private long position;

    protected Stream Inner => inner;

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => position;
        set
        {
            Span<byte> skipped = stackalloc byte[4096];
            while (position < value)
            {
                ReadExactly(skipped[..(int)Math.Min(skipped.Length, value - position)]);
            }
        }
    }

    public override int Read(Span<byte> buffer)
    {
        var read = inner.Read(buffer);
        position += read;
        return read;
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override void Flush() { }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        inner.Dispose();
        base.Dispose(disposing);
    }
}
