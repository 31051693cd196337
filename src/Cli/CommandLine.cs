using System.CommandLine;
using System.CommandLine.Invocation;
using System.CommandLine.Parsing;
using Grpc.Core;
using NoiseSynergy.Cli.Commands;
using NoiseSynergy.Cli.Display;
using NoiseSynergy.Cli.Options;
using NoiseSynergy.Cli.Transport;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Cli;

/// <summary>
/// The noisesynergy command: parses the arguments, runs one subcommand, and turns failures into sentences.
/// </summary>
internal static class CommandLine
{
    // After Ctrl-C, a bridge needs this long to deliver what it holds.
    private static readonly TimeSpan TimeToStop = BridgeOutput.LastChance + TimeSpan.FromSeconds(10);

    public static async Task<int> RunAsync(
        IReadOnlyList<string> args,
        Terminal terminal,
        CancellationToken cancellation
    )
    {
        var root = new RootCommand(
            "Live information and noise synergy of a neural population under a repeated stimulus."
        )
        {
            DemoCommand.Create(terminal),
            ServeCommand.Create(terminal),
            AnalyzeCommand.Create(terminal),
            ReplayCommand.Create(terminal),
            InspectCommand.Create(terminal),
            BridgeCommand.Create(terminal),
            WatchCommand.Create(terminal),
            AdjustCommand.Create(terminal),
            SimulateCommand.Create(terminal),
        };
        root.Add(CompletionCommand.Create(root, terminal));

        // For callers that have only a shell to start programs with, whose quoting cannot be trusted with users' text.
        args =
            args is ["--arguments", var list] && File.Exists(list)
                ? await File.ReadAllLinesAsync(list, cancellation)
                : args;
        var parsed = root.Parse(args.Count == 0 ? ["--help"] : args, new() { ResponseFileTokenReplacer = null });
        if (parsed.Action is ParseErrorAction)
        {
            terminal.Error(Explain(parsed));
            return ExitCodes.BadInput;
        }

        try
        {
            var configuration = new InvocationConfiguration
            {
                Output = terminal.Out,
                Error = terminal.Err,
                EnableDefaultExceptionHandler = false,
                ProcessTerminationTimeout = TimeToStop,
            };
            return await parsed.InvokeAsync(configuration, cancellation);
        }
        catch (Exception error)
            when (error is OperationCanceledException or RpcException { StatusCode: StatusCode.Cancelled })
        {
            return ExitCodes.Interrupted;
        }
        catch (Exception error)
            when (error is RefusedException or RpcException or IOException or UnauthorizedAccessException)
        {
            var message = error is RpcException rpc ? rpc.Status.Detail : error.Message;
            terminal.Error(OptionNames.Translate(message));
            return ExitCodes.BadInput;
        }
    }

    private static string Explain(ParseResult parsed)
    {
        var errors = parsed.Errors.Select(error => error.Message).Distinct();
        var commands = parsed.Tokens.Where(token => token.Type == TokenType.Command).Select(token => token.Value);
        return $"{string.Join(" ", errors)} See '{string.Join(" ", ["noisesynergy", .. commands, "--help"])}'.";
    }
}
