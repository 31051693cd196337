namespace NoiseSynergy.Streaming.Model;

/// <summary>
/// Spikes and onsets as a source sent them. The fields are explained in events.proto. Its columns are never changed.
/// </summary>
internal sealed record Batch
{
    public string Source { get; init; } = "";

    public ulong Sequence { get; init; }

    public IReadOnlyList<UnitDeclaration> NewUnits { get; init; } = [];

    public Column<uint> Units { get; init; } = [];

    public Column<long> Ticks { get; init; } = [];

    public IReadOnlyList<Onset> Onsets { get; init; } = [];

    public IReadOnlyList<Onset> Aborted { get; init; } = [];

    public long? Watermark { get; init; }

    public string ClockRun { get; init; } = "";

    public IReadOnlyList<string> Warnings { get; init; } = [];
}

/// <summary>The start of a repeat. The stimulus may be empty if the experiment has only one.</summary>
internal readonly record struct Onset(long Tick, string Stimulus = "");

/// <summary>Gives a source's unit number a name.</summary>
internal sealed record UnitDeclaration(uint Number, string Name, Position? Position = null);

/// <summary>An electrode or a receptive-field centre.</summary>
internal sealed record Position(double X, double Y);

/// <summary>A unit of an experiment, whichever sources it came from.</summary>
internal sealed record Unit(string Name, Position? Position = null);
