using System.CommandLine;
using System.ComponentModel;
using System.Diagnostics;
using Microsoft.Extensions.Logging;
using NoiseSynergy.Cli.Display;
using NoiseSynergy.Cli.Options;
using NoiseSynergy.Grpc;
using NoiseSynergy.Server;
using NoiseSynergy.Simulation.Retina;
using NoiseSynergy.Streaming.Experiments;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Cli.Commands;

internal static class DemoCommand
{
    public static Command Create(Terminal terminal)
    {
        var command = new Command("demo", "Run a server and its dashboard on a simulated retina, until Ctrl-C.");
        var options = new ServerOptions(command, "The folder for the journals. [default: a temporary one]");
        var speed = OptionTypes.Speed("How many times faster than real time, or max. [default: 30]").On(command);
        var noBrowser = OptionTypes.Flag("--no-browser", "Do not open the dashboard.").On(command);
        command.SetAction(
            async (given, cancellation) =>
            {
                var scratch = Directory.CreateTempSubdirectory("noisesynergy-demo-");
                try
                {
                    await using var server = await ExperimentServer.StartAsync(
                        options.Read(given, scratch.FullName, LogLevel.Warning),
                        cancellation
                    );
                    ServeCommand.Announce(server, terminal);
                    if (terminal.OutIsScreen && !given.GetValue(noBrowser))
                    {
                        OpenBrowser(server.PageAddress);
                    }

                    await RunAsync(server.Hub, given.GetValue(speed) ?? 30, terminal, cancellation);
                    await Task.Delay(Timeout.Infinite, cancellation);
                }
                catch (OperationCanceledException)
                {
                    // Ctrl-C is how the demo is meant to end.
                }
                finally
                {
                    scratch.Delete(recursive: true);
                }
            }
        );
        return command;
    }

    private static async Task RunAsync(
        ExperimentHub hub,
        double speed,
        Terminal terminal,
        CancellationToken cancellation
    )
    {
        var recording = new RetinaModel(
            new()
            {
                Cells = 25,
                Drive = 1,
                Bias = -4.3,
                SpatialCorrelation = 0.05,
                Movie = Duration.FromSeconds(8),
            },
            cancellation
        ).ToRecording(128);
        var name = hub.All.Count == 0 ? "Simulated retina" : ReplayCommand.NameWithTime("Simulated retina");
        var experiment = await (
            await hub.CreateAsync(
                name,
                recording.ToConfig(new() { BinWidth = Duration.FromSeconds(0.01) }),
                existOk: false,
                cancellation
            )
        ).GetAsync(cancellation);
        var showing = terminal.FollowAsync(
            experiment.WatchAsync(cancellation).Select(update => update.ToMessage()),
            json: false
        );
        try
        {
            await Playback.PlayAsync(
                recording,
                speed,
                batch => experiment.SubmitAsync(batch, cancellation),
                (_, _) => { },
                cancellation
            );
            await experiment.StopAsync(cancellation);
        }
        catch (RefusedException refused) when (refused.Refusal == Refusal.WrongState)
        {
            // The Finish button was pressed.
        }
        finally
        {
            await showing;
        }
    }

    private static void OpenBrowser(Uri address)
    {
        try
        {
            Process.Start(new ProcessStartInfo(address.AbsoluteUri) { UseShellExecute = true })?.Dispose();
        }
        catch (Win32Exception)
        {
            // There is no browser to open, and the address has been printed.
        }
    }
}
