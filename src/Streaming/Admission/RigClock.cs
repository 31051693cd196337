using System.Collections.Immutable;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Admission;

/// <summary>A stretch in which the rig's clock did not start again.</summary>
/// <param name="Offset">What is added to the rig's ticks.</param>
/// <param name="Start">Its first tick on the experiment's clock, which is the first that the run before lacks.</param>
internal readonly record struct ClockRun(long Offset, long Start)
{
    /// <summary>How far it got, once another has followed it.</summary>
    public long Reached { get; init; }
}

/// <summary>The distances, in ticks, by which a clock is judged.</summary>
internal sealed class ClockScale
{
    // Longer than any network or sorter delays spikes, and shorter than almost any run that is then restarted.
    private const long LongestDelaySeconds = 10;

    // Pauses between stimuli are shorter than this, and need no remark.
    private const long LongestPauseSeconds = 600;

    public ClockScale(ExperimentConfig config)
    {
        long Ticks(Duration duration) => BinGrid.Ticks(config.ClockRate, duration);
        (Second, Day) = (Ticks(new(Duration.PerSecond)), Ticks(Limits.LongestDuration));
        Lateness = Ticks(config.AllowedLateness);
        FarBack = LongestDelaySeconds * Second + Lateness;
        FarAhead = FarBack + config.Kinds().Max(stimulus => Ticks(stimulus.Duration));
        Remarkable = FarAhead + LongestPauseSeconds * Second;
    }

    public long Second { get; }

    public long Day { get; }

    public long Lateness { get; }

    /// <summary>A watermark, or a new source, that is further back than this may be on a new run.</summary>
    public long Back => Lateness + Second;

    /// <summary>So may spikes that are further back than this.</summary>
    public long FarBack { get; }

    /// <summary>A longer step ahead needs proof.</summary>
    public long FarAhead { get; }

    /// <summary>A longer step ahead is reported.</summary>
    public long Remarkable { get; }
}

/// <summary>
/// What is known of the rig's clock. Its runs are laid end to end to make the experiment's clock, which all ticks here
/// are on. Immutable: <see cref="ClockFollower"/> makes the next one.
/// </summary>
internal sealed record RigClock(ClockScale Scale)
{
    public ImmutableList<ClockRun> Runs { get; init; } = [new(0, long.MinValue)];

    /// <summary>The runs that senders have named.</summary>
    public ImmutableDictionary<string, int> Named { get; init; } = [];

    /// <summary>The latest tick of the current run that is believed.</summary>
    public long? Newest { get; init; }

    public long? LatestOnset { get; init; }

    /// <summary>
    /// Onsets in the past that came since the clock last moved. They may belong to a run not seen yet.
    /// </summary>
    public ImmutableList<RepeatKey> PastOnsets { get; init; } = [];

    public SourceClocks Sources { get; init; } = new();

    /// <summary>Either wild, or the far side of a jump.</summary>
    public Quarantine Ahead { get; init; } = new();

    /// <summary>Either late, or the start of a new run.</summary>
    public Quarantine Behind { get; init; } = new();

    public int Jumps { get; init; }

    /// <summary>Spikes and watermarks that were far ahead and that nothing followed.</summary>
    public long Wild { get; init; }

    /// <summary>The sources that have run on another clock than the rest.</summary>
    public ImmutableSortedSet<string> Conflicting { get; init; } =
        ImmutableSortedSet.Create<string>(StringComparer.Ordinal);

    /// <summary>Spikes that have no place on the clock.</summary>
    public long SetAside { get; init; }

    /// <summary>The spikes that were accepted and not passed on.</summary>
    public long Withheld => SetAside + Ahead.Spikes + Behind.Spikes;

    public int Resets => Runs.Count - 1;

    public bool HasSchedule => LatestOnset > Newest;
}
