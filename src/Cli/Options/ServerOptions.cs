using System.CommandLine;

namespace NoiseSynergy.Cli.Options;

/// <summary>The options that make up <see cref="ServerSettings"/>.</summary>
internal sealed class ServerOptions(Command command)
{
    private readonly Option<int?> grpcPort = OptionTypes.Whole("--grpc-port", "Where rigs and scripts connect; 0 takes any free port. [default: 7351]", 0, ushort.MaxValue).On(command);
    private readonly Option<int?> httpPort = OptionTypes.Whole("--http-port", "Where the dashboard is; 0 takes any free port. [default: 7352]", 0, ushort.MaxValue).On(command);

    public ServerSettings Read(ParseResult given)
    {
        var usual = new ServerSettings();
        return new() { GrpcPort = given.GetValue(grpcPort) ?? usual.GrpcPort, HttpPort = given.GetValue(httpPort) ?? usual.HttpPort };
    }
}
