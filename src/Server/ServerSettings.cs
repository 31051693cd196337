using System.Net;
using System.Security.Cryptography.X509Certificates;
using Microsoft.Extensions.Logging;
using NoiseSynergy.Dashboard;
using NoiseSynergy.Streaming.Experiments;

namespace NoiseSynergy.Server;

/// <summary>Where and how a server runs. Port 0 takes any free one.</summary>
internal sealed record ServerSettings(string Data)
{
    public const int DefaultGrpcPort = 7351;

    public IPAddress Address { get; init; } = IPAddress.Loopback;

    public int GrpcPort { get; init; } = DefaultGrpcPort;

    public int HttpPort { get; init; } = 7352;

    public string? Token { get; init; }

    /// <summary>With its private key. Both ports then speak TLS only.</summary>
    public X509Certificate2? Certificate { get; init; }

    public LogLevel LogLevel { get; init; } = LogLevel.Warning;

    public bool JsonLogs { get; init; }

    public ExperimentServices Services { get; init; } = new();

    /// <summary>Without them, the page takes no files.</summary>
    public IFileCommands? Files { get; init; }
}
