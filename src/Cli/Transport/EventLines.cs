using System.Globalization;
using Grpc.Core;
using NoiseSynergy.Client;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Cli.Transport;

/// <summary>Passes on events that come as lines of text. docs/clients.md has the format.</summary>
internal sealed class EventLines(Connection connection, V1.Experiment experiment, Action<string> warn)
{
    // A fault in a sender's loop comes with every line.
    private const int MostWarnings = 20;

    // Beyond this, lines wait where they come from. It is below what the writer holds.
    private const long MostHeld = 10_000_000;

    private readonly V1.ExperimentConfig config = experiment.Config;
    private int faults;
    private string? problem;

    public ExperimentWriter Writer { get; } = connection.Client.OpenWriter(experiment.Name);

    /// <summary>Reads to the end, and returns whether the experiment is to be finished.</summary>
    public async Task<bool> ReadAsync(TextReader lines, CancellationToken cancellation)
    {
        string? line;
        while ((line = lines.ReadLine()) is not (null or "end" or "finish"))
        {
            try
            {
                await TakeAsync(line.Split('\t'), cancellation);
            }
            catch (RefusedException refused) when (refused.Refusal == Refusal.Invalid)
            {
                if (++faults <= MostWarnings)
                {
                    var message =
                        $"The line '{Names.Excerpt(line.Replace('\t', ' '))}' was left out. {refused.Message}";
                    warn(message);
                    Writer.Warn(message);
                }
            }

            if (Writer.Problem is var now && now != problem && (problem = now) is not null)
            {
                warn($"{now} Events are held until it takes them.");
            }
        }

        if (faults > MostWarnings)
        {
            warn(FormattableString.Invariant($"{faults} lines were left out in all."));
        }

        return line == "finish";
    }

    private static string Checked(string name, string what)
    {
        Names.Check(name, what);
        return name;
    }

    private async ValueTask TakeAsync(string[] cells, CancellationToken cancellation)
    {
        switch (cells)
        {
            case ["spike", var time, var unit]:
                Writer.AddSpike(Checked(unit, "The unit"), Tick(time));
                await (Writer.BufferedSpikes > MostHeld ? Writer.FlushAsync(cancellation) : Task.CompletedTask);
                break;
            case ["onset", var time, ..] and { Length: <= 3 }:
                Writer.AddOnset(Tick(time), StimulusOf(cells));
                break;
            case ["abort", var time, ..] and { Length: <= 3 }:
                Writer.AbortRepeat(Tick(time), StimulusOf(cells));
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
            case not [""]:
                throw Refuse.Invalid(
                    $"Start it with spike, onset, abort, now, restart, note or epoch, and put tabs between its parts."
                );
        }
    }

    // Its place among the repeats is where the server is when it comes. However long that is away, it is waited for.
    private async Task AfterEventsAsync<T>(
        Func<V1.ExperimentService.ExperimentServiceClient, AsyncUnaryCall<T>> call,
        CancellationToken cancellation
    )
    {
        await Writer.FlushAsync(cancellation);
        try
        {
            await connection.Client.Retry.RunAsync(
                () => call(connection.Client.Service).ResponseAsync,
                _ => { },
                cancellation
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

    // The server would refuse the whole batch of an unknown one.
    private string StimulusOf(string[] cells)
    {
        var name =
            cells is [_, _, [_, ..] given] ? Checked(given, "The stimulus")
            : config.Stimuli is [var only] ? only.Name
            : Stimulus.DefaultName;
        return config.NewStimulusDuration is not null || config.Stimuli.Any(known => known.Name == name)
            ? name
            : throw Refuse.Invalid(
                $"The experiment's stimuli are {Names.List(config.Stimuli.Select(known => known.Name))}."
            );
    }
}
