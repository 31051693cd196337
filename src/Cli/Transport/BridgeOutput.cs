using System.Threading.Channels;
using NoiseSynergy.Cli.Display;
using NoiseSynergy.Client;
using NoiseSynergy.Grpc;
using NoiseSynergy.Rigs.Session;
using NoiseSynergy.Streaming.Model;
using static System.FormattableString;

namespace NoiseSynergy.Cli.Transport;

/// <summary>
/// Hands a bridge's events to the client's writer, which holds them while the server is away, and tells the terminal.
/// </summary>
internal sealed class BridgeOutput(
    NoiseSynergyClient client,
    string experiment,
    ExperimentConfig config,
    Terminal terminal
) : IRigOutput
{
    /// <summary>
    /// How long a stopped bridge waits for the server: enough for a restart, yet Ctrl-C still ends it.
    /// </summary>
    public static readonly TimeSpan LastChance = TimeSpan.FromSeconds(20);

    // More than anyone scrolls back through.
    private const int MostUnprintedLines = 1000;

    // A console can block its writers, and the rig's sockets must be drained regardless.
    private readonly Channel<string> lines = Channel.CreateBounded<string>(
        new BoundedChannelOptions(MostUnprintedLines) { FullMode = BoundedChannelFullMode.DropWrite }
    );
    private readonly SenderLimits limits = new([], config.Stimuli.Select(each => each.Name), takesNewStimuli: false);
    private readonly HashSet<string> told = [];
    private Task? printing;
    private string? problem;

    /// <summary>Null until the rig's sample rate is known.</summary>
    public ExperimentWriter? Writer { get; private set; }

    /// <summary>What a stopped bridge says after its last chance.</summary>
    public static RefusedException Undelivered(ExperimentWriter writer, int lines = 0) =>
        Refuse.As(
            Refusal.Unavailable,
            $"{writer.BufferedSpikes} spikes{(lines > 0 ? Invariant($" and {lines} further lines") : "")} "
                + $"could not be delivered before the bridge stopped. {writer.Problem} "
                + $"The rig's own recording is not affected."
        );

    public void Start(double clockRate)
    {
        Writer = client.OpenWriter(experiment, (config with { ClockRate = clockRate }).ToMessage());
        Status($"Sending to the experiment '{experiment}'.");
    }

    public void NewRun() => Writer!.StartNewRun();

    public void Spike(string unit, long tick)
    {
        try
        {
            if (IsWithin((of, name) => of.AddUnit(name), unit))
            {
                Writer!.AddSpike(unit, tick);
            }
        }
        catch (InvalidOperationException full)
        {
            throw new RefusedException(Refusal.Unavailable, full.Message);
        }
    }

    public void Onset(string stimulus, long tick)
    {
        if (IsWithin((of, name) => of.AddOnset(name), stimulus))
        {
            Writer!.AddOnset(tick, stimulus);
        }
    }

    public void Abort(string stimulus, long onset) => Writer!.AbortRepeat(onset, stimulus);

    public void Watermark(long tick)
    {
        Writer!.AdvanceTo(tick);
        if (Writer.Problem is var now && now != problem)
        {
            Status(
                now is null ? "The server is taking events again." : $"{now} Events are held here until it takes them."
            );
            problem = now;
        }
    }

    public void Warn(string message)
    {
        Status($"warning: {message}");
        Writer?.Warn(message);
    }

    public void Status(string message)
    {
        printing ??= Task.Run(async () =>
        {
            await foreach (var line in lines.Reader.ReadAllAsync())
            {
                terminal.Note(line);
            }
        });
        lines.Writer.TryWrite(message);
    }

    public async Task FlushAsync()
    {
        lines.Writer.TryComplete();
        await (printing ?? Task.CompletedTask);
        using var patience = new CancellationTokenSource(LastChance);
        try
        {
            await (Writer?.FlushAsync(patience.Token) ?? Task.CompletedTask);
        }
        catch (OperationCanceledException)
        {
            throw Undelivered(Writer!);
        }
    }

    // Each fault is told once, since it may come with every event.
    private bool IsWithin(Action<SenderLimits, string> check, string name)
    {
        try
        {
            check(limits, name);
            return true;
        }
        catch (RefusedException refused)
        {
            if (told.Add(refused.Message))
            {
                Warn($"Events are being left out. {refused.Message}");
            }

            return false;
        }
    }
}
