using System.CommandLine;
using System.Net;
using Microsoft.Extensions.Logging;
using NoiseSynergy.Server;

namespace NoiseSynergy.Cli.Options;

/// <summary>The options that make up <see cref="ServerSettings"/>.</summary>
internal sealed class ServerOptions(Command command, string dataDescription)
{
    private readonly Option<int?> grpcPort = OptionTypes
        .Whole(
            "--grpc-port",
            "Where rigs and scripts connect; 0 takes any free port. [default: 7351]",
            0,
            ushort.MaxValue
        )
        .On(command);
    private readonly Option<int?> httpPort = OptionTypes
        .Whole("--http-port", "Where the dashboard is; 0 takes any free port. [default: 7352]", 0, ushort.MaxValue)
        .On(command);
    private readonly Option<string> data = new Option<string>("--data") { Description = dataDescription }.On(command);
    private readonly Option<IPAddress?> listen = OptionTypes
        .Parsed(
            "--listen",
            "The address to listen on. Any but loopback needs a token. [default: 127.0.0.1]",
            "an IP address such as 0.0.0.0",
            text => IPAddress.TryParse(text, out var address) ? address : null
        )
        .On(command);

    private readonly Option<string> token = Credentials.TokenOption().On(command);
    private readonly Option<string> certificate = new Option<string>("--certificate")
    {
        Description =
            "Use TLS, with this PKCS #12 or PEM file. A password is read from NOISESYNERGY_CERTIFICATE_PASSWORD.",
    }.On(command);
    private readonly Option<string> key = new Option<string>("--certificate-key")
    {
        Description = "The PEM file with the private key, if it is separate.",
    }.On(command);
    private readonly Option<bool> jsonLogs = OptionTypes
        .Flag("--json-logs", "Write the log as lines of JSON.")
        .On(command);
    private readonly ResourceOptions resources = new(command);

    public ServerSettings Read(ParseResult given, string usualData, LogLevel logLevel)
    {
        var usual = new ServerSettings(given.GetValue(data) ?? usualData);
        return usual with
        {
            GrpcPort = given.GetValue(grpcPort) ?? usual.GrpcPort,
            HttpPort = given.GetValue(httpPort) ?? usual.HttpPort,
            Address = given.GetValue(listen) ?? usual.Address,
            Token = Credentials.Token(given, token),
            Certificate = given.GetValue(certificate) is { } path
                ? Credentials.ServerCertificate(path, given.GetValue(key))
                : null,
            LogLevel = logLevel,
            JsonLogs = given.GetValue(jsonLogs),
            Services = resources.Read(given),
        };
    }
}
