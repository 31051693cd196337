using System.CommandLine;

namespace NoiseSynergy.Cli.Options;

/// <summary>The options that make up <see cref="ServerSettings"/>.</summary>
internal sealed class ServerOptions(Command command)
{
    private readonly Option<int?> grpcPort = OptionTypes.Whole("--grpc-port", "Where rigs and scripts connect; 0 takes any free port. [default: 7351]", 0, ushort.MaxValue).On(command);

    public ServerSettings Read(ParseResult given) => new() { GrpcPort = given.GetValue(grpcPort) ?? ServerSettings.DefaultGrpcPort };
}
