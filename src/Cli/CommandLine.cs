using System.CommandLine;
using Grpc.Core;
using NoiseSynergy.Cli.Commands;
using NoiseSynergy.Cli.Display;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Cli;

/// <summary>
/// The noisesynergy command: parses the arguments, runs one subcommand, and turns failures into sentences.
/// </summary>
internal static class CommandLine
{
    public const int Failed = 1;
    public const int BadInput = 2;
    public const int Interrupted = 130;

    // The library's errors name protocol fields. Someone at a command line knows them as options.
    private static readonly (string Field, string Option)[] OptionOfField =
    [
        ("config.stimuli.duration", "--duration"),
        ("analysis.bin_width", "--bin"),
        ("analysis.shrinkage", "--shrinkage"),
        ("analysis.units", "--units"),
        ("analysis.populations", "--population"),
        ("analysis.history", "--history"),
        ("analysis.last_repeats", "--last"),
        ("analysis.excluded_repeats", "--exclude-repeats"),
        ("analysis.excluded_units", "--exclude-units"),
        ("analysis.precision", "--precision"),
        ("history_units", "--history-units"),
    ];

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
        var parsed = root.Parse(args.Count == 0 ? ["--help"] : args, new() { ResponseFileTokenReplacer = null });
        if (parsed.Action is System.CommandLine.Invocation.ParseErrorAction)
        {
            var command = string.Concat(
                parsed
                    .Tokens.Where(token => token.Type == System.CommandLine.Parsing.TokenType.Command)
                    .Select(token => token.Value + " ")
            );
            terminal.Error(
                $"{string.Join(" ", parsed.Errors.Select(error => error.Message).Distinct())} "
                    + $"See 'noisesynergy {command}--help'."
            );
            return BadInput;
        }

        try
        {
            var configuration = new InvocationConfiguration
            {
                Output = terminal.Out,
                Error = terminal.Err,
                EnableDefaultExceptionHandler = false,
                ProcessTerminationTimeout = TimeSpan.FromSeconds(30),
            };
            return await parsed.InvokeAsync(configuration, cancellation);
        }
        catch (Exception error)
            when (error is OperationCanceledException or RpcException { StatusCode: StatusCode.Cancelled })
        {
            return Interrupted;
        }
        catch (Exception error)
            when (error is RefusedException or RpcException or IOException or UnauthorizedAccessException)
        {
            var message = error is RpcException rpc ? rpc.Status.Detail : error.Message;
            terminal.Error(
                OptionOfField.Aggregate(message, (text, pair) =>
                    text.Replace(pair.Field, pair.Option, StringComparison.Ordinal)
                )
            );
            return BadInput;
        }
    }
}
