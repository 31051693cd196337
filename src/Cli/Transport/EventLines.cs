using System.Globalization;
using Grpc.Core;
using NoiseSynergy.Cli.Display;
using NoiseSynergy.Client;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Cli.Transport;

/// <summary>Passes on events that come as lines of text. docs/clients.md has the format.</summary>
internal sealed class EventLines(Connection connection, V1.Experiment experiment, Terminal terminal)
{
    // A fault in a sender's loop comes with every line.
    private const int MostWarnings = 20;

    // Beyond this, lines wait where they come from. It is below what the writer holds.
    private const long MostHeld = 10_000_000;

    private static readonly TimeSpan TellEvery = TimeSpan.FromSeconds(1);

    private readonly V1.ExperimentConfig config = experiment.Config;
    private readonly SenderLimits limits = new(
        experiment.Units,
        experiment.Config.Stimuli.Select(stimulus => stimulus.Name),
        takesNewStimuli: experiment.Config.NewStimulusDuration is not null
    );
    private int faults;
    private string? problem;

    public ExperimentWriter Writer { get; } = connection.Client.OpenWriter(experiment.Name);

    /// <summary>
    /// Delivers the lines up to the last, and returns whether the experiment is to be finished. Once stopped, it gives
    /// those in hand a last chance, and says what did not get through.
    /// </summary>
    public async Task<bool> DeliverAsync(TextReader text, CancellationToken stop)
    {
        using var patience = new CancellationTokenSource();
        var (lines, finish, taking) = (ReadAhead.Of(text, stop), false, 0);
        using var stopping = stop.Register(() =>
        {
            patience.CancelAfter(BridgeOutput.LastChance);
            if (lines.Count >= ReadAhead.MostLines)
            {
                terminal.Warn("More lines were waiting than the bridge had read. Those are not delivered.");
            }
        });
        try
        {
            await foreach (var line in lines.ReadAllAsync(CancellationToken.None))
            {
                (finish, taking) = (line.Text == "finish", 1);
                await (line.IsLast ? default : TakeAsync(line, patience.Token));
                taking = 0;
            }

            if (faults > MostWarnings)
            {
                Warn(FormattableString.Invariant($"{faults} lines were left out in all."));
            }

            await TellingAsync(Writer.FlushAsync(patience.Token));
        }
        catch (OperationCanceledException)
        {
            throw BridgeOutput.Undelivered(Writer, lines.Count + taking);
        }

        stop.ThrowIfCancellationRequested();
        return finish;
    }

    private async ValueTask TakeAsync(Line line, CancellationToken cancellation)
    {
        try
        {
            await (
                line.Torn
                    ? throw Refuse.Invalid($"It has no end, so it may be cut short.")
                    : TakeAsync(line.Text.Split('\t'), cancellation)
            );
        }
        catch (RefusedException refused) when (refused.Refusal == Refusal.Invalid)
        {
            if (++faults <= MostWarnings)
            {
                Warn($"The line '{Names.Excerpt(line.Text.Replace('\t', ' '))}' was left out. {refused.Message}");
            }
        }

        Tell(Writer.Problem);
    }

    private void Warn(string message)
    {
        terminal.Warn(message);
        Writer.Warn(message);
    }

    private void Tell(string? now)
    {
        if (now != problem && (problem = now) is not null)
        {
            terminal.Warn($"{now} Events are held until it takes them.");
        }
    }

    private async Task TellingAsync(Task waiting)
    {
        while (await Task.WhenAny(waiting, Task.Delay(TellEvery)) != waiting)
        {
            Tell(Writer.Problem);
            terminal.Stage(FormattableString.Invariant($"Waiting for the server, with {Writer.BufferedSpikes} spikes"));
        }

        await waiting;
    }

    private async ValueTask TakeAsync(string[] cells, CancellationToken cancellation)
    {
        switch (cells)
        {
            case ["spike", var time, var unit]:
                var tick = Tick(time);
                limits.AddUnit(unit);
                Writer.AddSpike(unit, tick);
                await (
                    Writer.BufferedSpikes > MostHeld
                        ? TellingAsync(Writer.FlushAsync(cancellation))
                        : Task.CompletedTask
                );
                break;
            case ["onset", var time, ..] and { Length: <= 3 }:
                var onset = Tick(time);
                limits.AddOnset(StimulusOf(cells));
                Writer.AddOnset(onset, StimulusOf(cells));
                break;
            case ["abort", var time, ..] and { Length: <= 3 }:
                var aborted = Tick(time);
                limits.AddStimulus(StimulusOf(cells));
                Writer.AbortRepeat(aborted, StimulusOf(cells));
                break;
            case ["now", var time]:
                Writer.AdvanceTo(Tick(time));
                break;
            case ["restart"]:
                Writer.StartNewRun();
                break;
            case ["note", var text]:
                V1.AddNoteRequest note = new()
                {
                    Experiment = experiment.Name,
                    Text = text,
                    RequestId = Guid.NewGuid().ToString(),
                };
                await AfterEventsAsync(service => service.AddNoteAsync(note), cancellation);
                break;
            case ["epoch", var name]:
                await AfterEventsAsync(
                    service => service.StartEpochAsync(new() { Experiment = experiment.Name, Name = name }),
                    cancellation
                );
                break;
            default:
                throw Refuse.Invalid(
                    $"Start it with spike, onset, abort, now, restart, note or epoch, and put tabs between its parts."
                );
        }
    }

    // Its time is where the experiment's clock is when it comes. However long that is away, it is waited for.
    private async Task AfterEventsAsync<T>(
        Func<V1.ExperimentService.ExperimentServiceClient, AsyncUnaryCall<T>> call,
        CancellationToken cancellation
    )
    {
        await TellingAsync(Writer.FlushAsync(cancellation));
        try
        {
            await TellingAsync(
                connection.Client.Retry.RunAsync(
                    () => call(connection.Client.Service).ResponseAsync.WaitAsync(cancellation),
                    _ => { },
                    cancellation
                )
            );
        }
        catch (RpcException refused)
        {
            throw Refuse.Invalid($"{refused.Status.Detail}");
        }
    }

    private long Tick(string seconds) =>
        double.TryParse(seconds, NumberStyles.Float, CultureInfo.InvariantCulture, out var time)
        && time * config.ClockRate is var ticks
        && Math.Abs(ticks) < Limits.OnsetTick
            ? (long)Math.Floor(ticks + 0.5)
            : throw Refuse.Invalid($"Its time must be a number of seconds.");

    private string StimulusOf(string[] cells) =>
        cells is [_, _, [_, ..] given] ? given
        : config.Stimuli is [var only] ? only.Name
        : Stimulus.DefaultName;
}
