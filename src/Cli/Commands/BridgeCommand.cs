using System.CommandLine;
using NoiseSynergy.Cli.Display;
using NoiseSynergy.Cli.Options;
using NoiseSynergy.Cli.Transport;
using NoiseSynergy.Rigs.Intan;
using NoiseSynergy.Rigs.OpenEphys;
using NoiseSynergy.Rigs.Session;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Cli.Commands;

internal static class BridgeCommand
{
    /// <summary>How far the rig's spikes may trail its newest one before they count as late.</summary>
    public static readonly Duration AllowedLateness = Duration.FromSeconds(1);

    private delegate void Bridge(ParseResult given, string host, RigSession session, CancellationToken cancellation);

    public static Command Create(Terminal terminal) =>
        new("bridge", "Forward live spikes and triggers from acquisition software to a server, until Ctrl-C.")
        {
            OpenEphys(terminal),
            Intan(terminal),
            LinesCommand.Create(terminal),
        };

    private static Command OpenEphys(Terminal terminal)
    {
        var command = new Command(
            "open-ephys",
            "From the Open Ephys GUI's ZMQ Interface, or its Event Broadcaster in JSON mode."
        );
        var port = OptionTypes
            .Whole(
                "--port",
                "The plugin's port: 5556 for the ZMQ Interface, 5557 for the Event Broadcaster. [default: 5556]",
                1,
                ushort.MaxValue
            )
            .On(command);
        var stream = new Option<string>("--stream")
        {
            Description = "The stream to follow. [default: the first with spikes or data]",
        }.On(command);
        var rate = OptionTypes
            .Number("--sample-rate", "Needed only if the ZMQ Interface sends no channel.", 1, 1e9)
            .On(command);
        var sortedOnly = OptionTypes
            .Flag("--sorted-only", "Leave out spikes that no Spike Sorter has assigned to a unit.")
            .On(command);
        return WithCommonOptions(command, terminal, (given, host, session, cancellation) =>
        {
            if (given.GetValue(rate) is { } known)
            {
                session.SetRate(known);
            }

            OpenEphysBridge.Run(
                host,
                given.GetValue(port) ?? OpenEphysBridge.DefaultPort,
                new(session, given.GetValue(stream), given.GetValue(sortedOnly)),
                session.Output,
                cancellation
            );
        });
    }

    private static Command Intan(Terminal terminal)
    {
        var command = new Command("intan", "From Intan RHX, over its TCP sockets.");
        var channels = OptionTypes
            .Parsed(
                "--channels",
                "The channels whose spikes to take, such as A-000..A-031,B-005.",
                "native channel names such as A-000..A-031,B-005",
                IntanSettings.ParseChannels
            )
            .On(command);
        channels.Required = true;
        var ports = OptionTypes
            .Parsed<int[]?>(
                "--ports",
                "RHX's ports for commands, waveforms and spikes. [default: 5000,5001,5002]",
                "three ports such as 5000,5001,5002",
                ToPorts
            )
            .On(command);
        var run = OptionTypes.Flag("--run", "Also start acquisition. It does not make RHX record to disk.").On(command);
        return WithCommonOptions(command, terminal, (given, host, session, cancellation) =>
        {
            var sockets = given.GetList(ports) ?? [5000, 5001, 5002];
            var settings = new IntanSettings(host, sockets, given.GetRequiredValue(channels)!, given.GetValue(run));
            IntanBridge.Run(settings, session, cancellation);
        });
    }

    private static int[]? ToPorts(string text)
    {
        double?[] ports = [.. OptionTypes.Split(text).Select(OptionTypes.ToNumber)];
        var valid = ports.Length == 3 && ports.All(port => port is >= 1 and <= ushort.MaxValue);
        return valid ? [.. ports.Select(port => (int)port!)] : null;
    }

    private static Stimulus[] Stimuli(TriggerOptions triggers, Analysis analysis, ParseResult given)
    {
        var (usual, own) = triggers.Durations(given);
        Duration DurationOf(string name) =>
            own.TryGetValue(name, out var duration)
                ? duration
                : usual
                    ?? analysis.Window?.Reach
                    ?? throw Refuse.Invalid($"Give --duration, the length of one repeat of '{name}'.");

        var names = triggers.Settings(given).Lines.OrderBy(line => line.Key).Select(line => line.Value).Distinct();
        Stimulus[] stimuli = [.. names.Select(name => new Stimulus(name, DurationOf(name)))];
        return stimuli.Length > 0
            ? stimuli
            : throw Refuse.Invalid($"Give --ttl-line, the digital input that marks the stimulus, counted from 1.");
    }

    private static Command WithCommonOptions(Command command, Terminal terminal, Bridge bridge)
    {
        var host = OptionTypes
            .Parsed("--host", "The computer that acquires. [default: 127.0.0.1]", "a host name or address", text =>
                Uri.CheckHostName(text) == UriHostNameType.Unknown ? null : text
            )
            .On(command);
        var triggers = new TriggerOptions(command);
        var server = new ConnectionOptions(
            command,
            "The experiment to create, or to go on with. [default: the rig's name and the time]"
        );
        var analysis = new AnalysisOptions(command);
        var finish = OptionTypes.Flag("--finish", "Finish the experiment when the bridge is stopped.").On(command);
        command.SetAction(RunAsync);
        return command;

        async Task<int> RunAsync(ParseResult given, CancellationToken cancellation)
        {
            var chosen = analysis.Apply(given, new());
            var (settings, stimuli) = (triggers.Settings(given), Stimuli(triggers, chosen, given));
            var config = new ExperimentConfig
            {
                ClockRate = Duration.PerSecond,
                Stimuli = stimuli,
                Analysis = chosen,
                AllowedLateness = AllowedLateness,
            };
            config.Validate();

            using var connection = server.Connect(given, terminal);
            var name = server.Experiment(given) ?? RemoteRun.NameWithTime(command.Name);
            var output = new BridgeOutput(connection.Client, name, config, terminal);
            var session = new RigSession(settings, stimuli, output);
            try
            {
                await Task.Factory.StartNew(
                    () => bridge(given, given.GetValue(host) ?? "127.0.0.1", session, cancellation),
                    CancellationToken.None,
                    TaskCreationOptions.LongRunning,
                    TaskScheduler.Default
                );
            }
            finally
            {
                session.Stop();
                await output.FlushAsync();
            }

            return output.Writer is { } writer && given.GetValue(finish)
                ? terminal.Show(await writer.FinishAsync(CancellationToken.None), json: false)
                : 0;
        }
    }
}
