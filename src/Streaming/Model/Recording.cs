namespace NoiseSynergy.Streaming.Model;

/// <summary>A spike of the unit with this index in its recording.</summary>
internal readonly record struct Spike(uint Unit, long Tick);

/// <summary>Events that are all known in advance, from a file or a simulation.</summary>
internal sealed record Recording
{
    public const string Source = "recording";

    // Keeps a batch's columns off the large-object heap, where garbage would pile up.
    private const int SpikesPerBatch = 10_000;

    public double ClockRate { get; init; } = Duration.PerSecond;

    public required IReadOnlyList<Unit> Units { get; init; }

    public required IReadOnlyList<Stimulus> Stimuli { get; init; }

    public required IReadOnlyList<Onset> Onsets { get; init; }

    /// <summary>Those of <see cref="Onsets"/> that must not be used.</summary>
    public IReadOnlyList<Onset> Aborted { get; init; } = [];

    /// <summary>In time order. It may be read more than once.</summary>
    public required IEnumerable<Spike> Spikes { get; init; }

    /// <summary>The tick at which recording stopped, if that is known.</summary>
    public long? End { get; init; }

    public Grain? Grain { get; init; }

    /// <summary>Faults found while reading, which travel with the first batch.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    public ExperimentConfig ToConfig(Analysis analysis) =>
        new()
        {
            ClockRate = ClockRate,
            Stimuli = Stimuli,
            Units = [.. Units.Select((unit, i) => new UnitDeclaration((uint)i, unit.Name, unit.Position))],
            Analysis = analysis,
            Grain = Grain,
        };

    /// <summary>The events as a rig would send them, numbered from 1.</summary>
    /// <param name="slice">The most time that one batch covers, in ticks. Silence then gives empty batches.</param>
    public IEnumerable<Batch> Batches(long? slice = null)
    {
        Queue<Onset> onsets = new(Onsets.OrderBy(onset => onset.Tick));
        HashSet<Onset> aborted = [.. Aborted];
        using var spikes = Spikes.GetEnumerator();
        var more = spikes.MoveNext();
        var now = Math.Min(
            more ? spikes.Current.Tick : long.MaxValue,
            onsets.Count > 0 ? onsets.Peek().Tick : End ?? 0
        );
        List<uint> units = [];
        List<long> ticks = [];
        for (var sequence = 1UL; ; sequence++)
        {
            var limit = slice is { } length && now < long.MaxValue - length ? now + length : long.MaxValue;
            for (; more && spikes.Current.Tick <= limit && ticks.Count < SpikesPerBatch; more = spikes.MoveNext())
            {
                units.Add(spikes.Current.Unit);
                ticks.Add(spikes.Current.Tick);
            }

            now = Math.Min(limit, more ? spikes.Current.Tick : End ?? long.MaxValue);
            var last = !more && !(now < End);
            List<Onset> started = [];
            while (onsets.Count > 0 && (last || onsets.Peek().Tick <= now))
            {
                started.Add(onsets.Dequeue());
            }

            yield return new()
            {
                Source = Source,
                Sequence = sequence,
                Units = [.. units],
                Ticks = [.. ticks],
                Onsets = started,
                Aborted = [.. started.Where(aborted.Contains)],
                Watermark = last ? End : now,
                Warnings =
                    sequence == 1
                        ?
                        [
                            .. Warnings
                                .TakeLast(Limits.WarningsPerBatch)
                                .Select(text => Names.Excerpt(text, Limits.WarningLength - 3)),
                        ]
                        : [],
            };
            if (last)
            {
                yield break;
            }

            units.Clear();
            ticks.Clear();
        }
    }
}
