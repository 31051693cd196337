using NoiseSynergy.Streaming.Experiments;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Recordings.Model;

/// <summary>What a reader found in a file, before any filter. Times are in nanoseconds.</summary>
internal sealed class SpikeFile(string path) : IDisposable
{
    public const string NoLabel = "unsorted";

    private const int SpikesPerReport = 1 << 16;

    private readonly Dictionary<string, uint> numbers = [];
    private readonly List<Unit> units = [];

    public string Path => path;

    /// <summary>What kind of file it is, for people.</summary>
    public string Format { get; set; } = "";

    public ReadingNotes Notes { get; } = new();

    /// <summary>Its variables, tables or event folders, for people.</summary>
    public List<string> Contents { get; } = [];

    public IReadOnlyList<Unit> Units => units;

    /// <summary>The sorter's or curator's label of each unit that has one.</summary>
    public Dictionary<string, string> Labels { get; } = [];

    /// <summary>When each unit was observed, for units that were not throughout.</summary>
    public Dictionary<string, (long Start, long End)[]> Observed { get; } = [];

    public TimeOrderedSpikes Spikes { get; } = new();

    /// <summary>Entries that stood for a spike time but were not a number, or were padding.</summary>
    public long Placeholders { get; set; }

    /// <summary>The triggers, if the file has its own.</summary>
    public TriggerFile? Triggers { get; set; }

    /// <summary>How much the file has of each trial, if the reader laid them end to end itself.</summary>
    public Duration? TrialLength { get; private set; }

    /// <summary>No other file's times can then apply.</summary>
    public bool IsCutIntoTrials => TrialLength is not null;

    /// <summary>The width of the bins that its spikes were counted in, or 0 if it has their times.</summary>
    public double BinSeconds { get; set; }

    /// <summary>
    /// The latest spike in any such trial, from its start, if the file does not say how long they are.
    /// </summary>
    public long? LastInTrial { get; set; }

    /// <summary>It holds only each trial's counts, so that a trial is one bin.</summary>
    public bool HoldsCounts { get; set; }

    /// <summary>The experiment, if the file is a server's journal. Its times are then in the rig's ticks.</summary>
    public ExperimentState? Journal { get; set; }

    /// <summary>When recording stopped, if the file says.</summary>
    public long? End { get; set; }

    public string LabelOf(Unit unit) => Labels.GetValueOrDefault(unit.Name, NoLabel);

    /// <summary>Each unit's spikes a second over the whole recording, in rising order.</summary>
    public double[] Rates(IEnumerable<Unit> among)
    {
        var seconds = (End ?? (double)Spikes.Last - Spikes.First) / (Journal?.Config.ClockRate ?? Duration.PerSecond);
        return seconds > 0 ? [.. among.Select(unit => Spikes.CountOf(numbers[unit.Name]) / seconds).Order()] : [];
    }

    /// <summary>The number of the unit with this name, which is added if it is new.</summary>
    public uint Unit(ReadOnlySpan<char> name)
    {
        if (numbers.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(name, out var number))
        {
            return number;
        }

        if (units.Count == Limits.Units)
        {
            throw Refuse.OverLimit(
                $"'{path}' has more than the limit of {Limits.Units} units. "
                    + $"Check that the right column or axis is taken for units."
            );
        }

        units.Add(new(name.ToString()));
        Names.Check(units[^1].Name, $"The unit '{Names.Excerpt(name)}' in '{path}'");
        return numbers[units[^1].Name] = (uint)units.Count - 1;
    }

    public uint Unit(long id)
    {
        Span<char> digits = stackalloc char[20];
        id.TryFormat(digits, out var length, default, System.Globalization.CultureInfo.InvariantCulture);
        return Unit(digits[..length]);
    }

    public void Add(uint unit, double time, TimeScale scale)
    {
        if (double.IsFinite(time))
        {
            Spikes.Add(unit, scale.ToTicks(time));
        }
        else
        {
            Placeholders++;
        }
    }

    /// <summary>Reports progress now and then. It is cheap enough to call for every spike.</summary>
    public void Report(ReadOptions options, double spikes)
    {
        if (Spikes.Count % SpikesPerReport == 0)
        {
            options.Progress(Spikes.Count, spikes);
        }
    }

    /// <summary>
    /// Puts trials, which have the given stimuli, end to end. Trial k then starts at k times the period.
    /// </summary>
    public void JoinTrials(IReadOnlyList<string> stimuli, long period, Duration? length)
    {
        if (stimuli.Count > Limits.OnsetsPerBatch || (double)period * stimuli.Count > Limits.OnsetTick)
        {
            throw Refuse.OverLimit(
                $"'{path}' has {stimuli.Count} trials of {new Duration(period)}, which is more "
                    + $"than can be analysed. Check its time unit and its trials."
            );
        }

        Triggers = new()
        {
            Pulses = [.. stimuli.Select((stimulus, trial) => new Onset(trial * period, stimulus))],
            Duration = length,
        };
        (TrialLength, End) = (length ?? new(period), stimuli.Count * period);
    }

    public void Dispose() => Spikes.Dispose();
}
