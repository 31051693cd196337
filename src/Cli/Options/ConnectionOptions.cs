using System.CommandLine;
using NoiseSynergy.Cli.Transport;
using NoiseSynergy.Server;

namespace NoiseSynergy.Cli.Options;

/// <summary>Which server and experiment a command talks to.</summary>
internal sealed class ConnectionOptions(Command command, string experimentDescription)
{
    private static readonly Uri Default = new(
        FormattableString.Invariant($"http://127.0.0.1:{ServerSettings.DefaultGrpcPort}")
    );

    private readonly Option<Uri?> to = OptionTypes
        .Parsed(
            "--to",
            $"The server's gRPC address. [default: {Default.OriginalString}]",
            $"an address such as {Default.OriginalString}",
            ToAddress
        )
        .On(command);

    private readonly Option<string> experiment = new Option<string>("--experiment")
    {
        Description = experimentDescription,
    }.On(command);
    private readonly Option<string> token = Credentials.TokenOption().On(command);
    private readonly Option<string> trust = new Option<string>("--trust")
    {
        Description = "The server's own certificate, if it is self-signed.",
    }.On(command);

    public Connection Connect(ParseResult given, Display.Terminal terminal) =>
        new(
            given.GetValue(to) ?? Default,
            new()
            {
                Token = Credentials.Token(given, token),
                TrustedCertificate = given.GetValue(trust) is { } path ? Credentials.TrustedCertificate(path) : null,
            },
            terminal.Warn
        );

    public string? Experiment(ParseResult given) => given.GetValue(experiment);

    private static Uri? ToAddress(string text)
    {
        var address = Uri.TryCreate(text, UriKind.Absolute, out var parsed) ? parsed : null;
        return address is { Scheme: "http" or "https", AbsolutePath: "/" } ? address : null;
    }
}
