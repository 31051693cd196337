using System.CommandLine;
using NoiseSynergy.Cli.Display;
using NoiseSynergy.Cli.Options;
using NoiseSynergy.Cli.Transport;
using NoiseSynergy.Dashboard;
using NoiseSynergy.Streaming.Experiments;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Cli.Commands;

/// <summary>Inspects and analyses the files that are dropped on the page, with the commands' own options.</summary>
internal sealed class PageCommands : IFileCommands
{
    public async Task<string> InspectAsync(string[] arguments, CancellationToken cancellation)
    {
        using StringWriter printed = new();
        var root = new RootCommand { InspectCommand.Create(new(printed, TextWriter.Null)) };
        await Parse(root, ["inspect", .. arguments])
            .InvokeAsync(
                new() { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null },
                cancellation
            );
        return printed.ToString();
    }

    public async Task<string> AnalyzeAsync(string[] arguments, ExperimentHub hub, CancellationToken cancellation)
    {
        var command = new Command("analyze");
        var options = new InputOptions(command);
        using var input = await options.OpenAsync(
            Parse(command, arguments),
            new Terminal(TextWriter.Null, TextWriter.Null),
            cancellation
        );
        var name = hub.All.Any(known => known.Key == input.Name) ? RemoteRun.NameWithTime(input.Name) : input.Name;
        var config = input.Config with { UploadedBatches = input.Recording.Batches().Last().Sequence };
        var experiment = await (await hub.CreateAsync(name, config, existOk: false, cancellation)).GetAsync(
            cancellation
        );

        // Half of a file would pass for a whole recording, so closing the tab no longer stops it.
        await Playback.PlayAsync(
            input.Recording,
            double.PositiveInfinity,
            batch => experiment.SubmitAsync(batch, CancellationToken.None),
            (_, _) => { },
            CancellationToken.None
        );
        await experiment.StopAsync(CancellationToken.None);
        return name;
    }

    private static ParseResult Parse(Command command, string[] arguments) =>
        command.Parse(arguments, new() { ResponseFileTokenReplacer = null }) is var given
        && given.Errors is [var first, ..]
            ? throw Refuse.Invalid($"{first.Message}")
            : given;
}
