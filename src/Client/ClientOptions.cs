namespace NoiseSynergy.Client;

/// <summary>How to reach a server. They are read once, when the client is made.</summary>
public sealed class ClientOptions
{
    /// <summary>
    /// Use gRPC-Web, over HTTP/1.1, and give the dashboard's port (7352) in the address. It is the default of the
    /// netstandard2.0 build, since .NET Framework cannot speak HTTP/2 without TLS.
    /// </summary>
    public bool UseGrpcWeb { get; set; }
#if !NET
        = true;
#endif

    /// <summary>The server's token, if it was started with one.</summary>
    public string? Token { get; set; }

    /// <summary>The server's own certificate, if it is self-signed. That one is then accepted, and no other.</summary>
    public System.Security.Cryptography.X509Certificates.X509Certificate2? TrustedCertificate { get; set; }

    /// <summary>The most spikes that a writer holds while the server is away. Each takes about 12 bytes.</summary>
    public long MostBufferedSpikes { get; set; } = 100_000_000;
}
