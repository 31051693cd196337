using System.Collections.Immutable;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Admission;

/// <summary>A repeat, by its stimulus's index and its onset.</summary>
internal readonly record struct RepeatKey(int Stimulus, long Onset);

/// <summary>A stretch of time whose spikes are missing. Repeats that it cuts into are not whole.</summary>
/// <param name="Start">Null for stream time, so that it takes in all repeats that are still open.</param>
/// <param name="End">The first tick after it.</param>
/// <param name="Certain">False if the units may just have been silent.</param>
internal readonly record struct Hole(long? Start, long End, bool Certain = true);

/// <summary>A checked batch in the experiment's own terms and on its unbroken clock.</summary>
/// <param name="AllUnits">The experiment's units so far.</param>
/// <param name="RepeatCounts">The number of different onsets of each stimulus so far.</param>
internal sealed record AdmittedBatch(ImmutableList<Unit> AllUnits, ImmutableList<int> RepeatCounts)
{
    public string Source { get; init; } = "";

    /// <summary>Indices into <see cref="AllUnits"/>. Binning gives them back to their pool.</summary>
    public Column<ushort> Units { get; init; } = [];

    /// <summary>They may be those of the batch as sent.</summary>
    public Column<long> Ticks
    {
        get;
        init => (field, TickRange) = (value, value.Range());
    } = [];

    /// <summary>With no ticks they are the wrong way round.</summary>
    public (long First, long Last) TickRange { get; private init; } = (long.MaxValue, long.MinValue);

    /// <summary>Those not known before.</summary>
    public RepeatKey[] Onsets { get; init; } = [];

    /// <summary>The repeats that the sender aborted.</summary>
    public RepeatKey[] Aborted { get; init; } = [];

    /// <summary>The latest of its ticks, unless they are late and must not move the clock.</summary>
    public long? NewestSpike { get; init; }

    /// <summary>Null if there was none, or it is not believable yet.</summary>
    public long? Watermark { get; init; }

    /// <summary>Batches just before this one are lost.</summary>
    public bool AfterGap { get; init; }

    /// <summary>No batch had come for a while before this one.</summary>
    public bool AfterPause { get; init; }

    public Hole[] Holes { get; init; } = [];

    /// <summary>The experiment is finished. This batch is empty, and no other follows.</summary>
    public bool IsLast { get; init; }
}
