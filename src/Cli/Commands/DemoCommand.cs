using System.CommandLine;
using System.ComponentModel;
using System.Diagnostics;
using Microsoft.Extensions.Logging;
using NoiseSynergy.Cli.Display;
using NoiseSynergy.Cli.Options;
using NoiseSynergy.Cli.Transport;
using NoiseSynergy.Grpc;
using NoiseSynergy.Server;
using NoiseSynergy.Simulation.Retina;
using NoiseSynergy.Streaming.Experiments;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Cli.Commands;

internal static class DemoCommand
{
    // Together with the 8 s movie, these make a demo of about half a minute.
    private const double DefaultSpeed = 30;
    private const int Repeats = 128;

    public static Command Create(Terminal terminal)
    {
        var command = new Command("demo", "Run a server and its dashboard on a simulated retina, until Ctrl-C.");
        var options = new ServerOptions(command, "The folder for the journals. [default: a temporary one]");
        var speed = OptionTypes.Speed("How many times faster than real time, or max. [default: 30]").On(command);
        var noBrowser = OptionTypes.Flag("--no-browser", "Do not open the dashboard.").On(command);
        command.SetAction(RunAsync);
        return command;

        async Task RunAsync(ParseResult given, CancellationToken cancellation)
        {
            var scratch = Directory.CreateTempSubdirectory("noisesynergy-demo-");
            try
            {
                var settings = options.Read(given, scratch.FullName, LogLevel.Warning);
                await using var server = await ExperimentServer.StartAsync(settings, cancellation);
                ServeCommand.Announce(server, terminal);
                if (terminal.OutIsScreen && !given.GetValue(noBrowser))
                {
                    OpenBrowser(server.PageAddress);
                }

                await PlayAsync(server.Hub, given.GetValue(speed) ?? DefaultSpeed, terminal, cancellation);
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
    }

    private static async Task PlayAsync(
        ExperimentHub hub,
        double speed,
        Terminal terminal,
        CancellationToken cancellation
    )
    {
        var retina = new RetinaSettings
        {
            Cells = 25,
            Drive = 1,
            Bias = -4.3,
            SpatialCorrelation = 0.05,
            Movie = Duration.FromSeconds(8),
        };
        var recording = new RetinaModel(retina, cancellation).ToRecording(Repeats);
        var config = recording.ToConfig(new() { BinWidth = Duration.FromSeconds(0.01) });
        var name = hub.All.Count == 0 ? "Simulated retina" : RemoteRun.NameWithTime("Simulated retina");
        var stored = await hub.CreateAsync(name, config, existOk: false, cancellation);
        var experiment = await stored.GetAsync(cancellation);
        Task SubmitAsync(Batch batch) => experiment.SubmitAsync(batch, cancellation);

        var updates = experiment.WatchAsync(cancellation).Select(update => update.ToMessage());
        var showing = terminal.FollowAsync(updates, json: false);
        try
        {
            await Playback.PlayAsync(recording, speed, SubmitAsync, (_, _) => { }, cancellation);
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
