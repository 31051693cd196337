using System.CommandLine;

namespace NoiseSynergy.Cli.Options;

/// <summary>Which server and experiment a command talks to.</summary>
internal sealed class ConnectionOptions(Command command, string experimentDescription)
{
    private static readonly Uri Default = new(FormattableString.Invariant($"http://127.0.0.1:{ServerSettings.DefaultGrpcPort}"));

    private readonly Option<Uri?> to = OptionTypes.Parsed(
        "--to", $"The server's gRPC address. [default: {Default.OriginalString}]", $"an address such as {Default.OriginalString}",
        text => Uri.TryCreate(text, UriKind.Absolute, out var address) && address is { Scheme: "http" or "https", AbsolutePath: "/" } ? address : null).On(command);

    private readonly Option<string> experiment = new Option<string>("--experiment") { Description = experimentDescription }.On(command);

    public Connection Connect(ParseResult given) => new(given.GetValue(to) ?? Default);

    public string? Experiment(ParseResult given) => given.GetValue(experiment);
}
