using System.CommandLine;
using System.ComponentModel;
using System.Diagnostics;
using Microsoft.Extensions.Logging;
using NoiseSynergy.Cli.Display;
using NoiseSynergy.Cli.Options;
using NoiseSynergy.Cli.Transport;
using NoiseSynergy.Grpc;
using NoiseSynergy.Server;
using NoiseSynergy.Simulation.Cortex;
using NoiseSynergy.Simulation.Retina;
using NoiseSynergy.Streaming.Experiments;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Cli.Commands;

internal static class DemoCommand
{
    // Together with the 8 s movie, these make a demo of about half a minute.
    private const double DefaultSpeed = 30;
    private const int Repeats = 128,
        DrugAfter = 80;

    public static Command Create(Terminal terminal)
    {
        var command = new Command("demo", "Run a server and its dashboard on a simulated retina, until Ctrl-C.");
        var cortex = new Command("cortex", "The same on a simulated cortex, under brief gratings.");
        var options = new ServerOptions(command, "The folder for the journals. [default: a temporary one]");
        var speed = OptionTypes.Speed("How many times faster than real time, or max. [default: 30]").On(command);
        var noBrowser = OptionTypes.Flag("--no-browser", "Do not open the dashboard.").On(command);
        foreach (var option in command.Options)
        {
            option.Recursive = true;
        }

        command.Add(cortex);
        command.SetAction(RunAsync);
        cortex.SetAction(RunAsync);
        return command;

        async Task RunAsync(ParseResult given, CancellationToken cancellation)
        {
            var scratch = Directory.CreateTempSubdirectory("noisesynergy-demo-");
            try
            {
                var settings = options.Read(given, scratch.FullName, LogLevel.Warning) with
                {
                    Files = new PageCommands(),
                };
                await using var server = await ExperimentServer.StartAsync(settings, cancellation);
                ServeCommand.Announce(server, terminal);
                if (terminal.OutIsScreen && !given.GetValue(noBrowser))
                {
                    OpenBrowser(server.PageAddress);
                }

                var shown = given.CommandResult.Command == cortex ? Cortex() : Retina(cancellation);
                await PlayAsync(server.Hub, shown, given.GetValue(speed) ?? DefaultSpeed, terminal, cancellation);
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

    private static Shown Retina(CancellationToken cancellation)
    {
        var retina = new RetinaSettings
        {
            Cells = 25,
            Drive = 1,
            Bias = -4.3,
            SpatialCorrelation = 0.05,
            Movie = Duration.FromSeconds(8),
        };

        // The drug blocks the gap junctions, and leaves the rates as they were.
        var (control, blocked) = (
            new RetinaModel(retina, cancellation),
            new RetinaModel(retina with { Coupling = 0 }, cancellation)
        );
        var recording = control.ToRecording(Repeats) with
        {
            Spikes = control.Spikes(0, DrugAfter).Concat(blocked.Spikes(DrugAfter, Repeats - DrugAfter)),
        };
        return new("Simulated retina", recording, new() { BinWidth = Duration.FromSeconds(0.01) }) { HasDrug = true };
    }

    private static Shown Cortex() =>
        new(
            "Simulated cortex",
            CortexModel.ToRecording(Repeats),
            new()
            {
                Counts = true,
                Window = CortexModel.Response,
                Discriminations = [new("0°", "30°"), new("0°", "90°")],
            }
        );

    private static async Task PlayAsync(
        ExperimentHub hub,
        Shown shown,
        double speed,
        Terminal terminal,
        CancellationToken cancellation
    )
    {
        var (recording, config) = (shown.Recording, shown.Recording.ToConfig(shown.Analysis));
        var name = hub.All.Count == 0 ? shown.Name : RemoteRun.NameWithTime(shown.Name);
        var stored = await hub.CreateAsync(name, config, existOk: false, cancellation);
        var experiment = await stored.GetAsync(cancellation);
        var drugToCome = shown.HasDrug;
        async Task SubmitAsync(Batch batch)
        {
            await experiment.SubmitAsync(batch, cancellation);
            if (drugToCome && experiment.State.Snapshot.Data.Stimuli[0].Repeats.Count >= DrugAfter)
            {
                drugToCome = false;
                await experiment.AddNoteAsync("drug on", cancellation);
                await experiment.StartEpochAsync("drug on", DrugAfter, cancellation);
            }
        }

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

    private sealed record Shown(string Name, Recording Recording, Analysis Analysis, bool HasDrug = false);
}
