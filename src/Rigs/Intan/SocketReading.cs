using System.Net.Sockets;

namespace NoiseSynergy.Rigs.Intan;

internal static class SocketReading
{
    /// <summary>At least one byte, or an <see cref="IOException"/>.</summary>
    public static ReadOnlySpan<byte> ReceiveSome(this Socket socket, byte[] buffer) =>
        socket.Receive(buffer) is > 0 and var count
            ? buffer.AsSpan(0, count)
            : throw new IOException("it closed the connection");
}
