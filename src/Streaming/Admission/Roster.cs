using System.Collections.Immutable;
using System.Globalization;
using System.IO.Hashing;
using System.Runtime.InteropServices;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Admission;

/// <summary>
/// The sources, units and repeats that an experiment knows, which is all that decides whether it takes a batch.
/// Immutable, so a batch that is refused, or cannot be stored, leaves no trace.
/// </summary>
internal sealed record Roster
{
    private const int RememberedBatches = 256;

    private Roster(ExperimentConfig config)
    {
        StimulusByName = config.Stimuli.Index().ToDictionary(entry => entry.Item.Name, entry => entry.Index);
        Clock = new(config);
        RepeatCounts = [.. new int[config.Stimuli.Count]];
    }

    /// <summary>In order of first appearance.</summary>
    public ImmutableList<Unit> Units { get; private init; } = [];

    /// <summary>The number of different onsets of each stimulus.</summary>
    public ImmutableList<int> RepeatCounts { get; private init; }

    public RigClock Clock { get; private init; }

    public IEnumerable<(string Name, ulong LastSequence)> Progress =>
        Sources.Select(source => (source.Key, source.Value.LastSequence));

    private ImmutableSortedDictionary<string, Source> Sources { get; init; } =
        ImmutableSortedDictionary.Create<string, Source>(StringComparer.Ordinal);

    private ImmutableDictionary<string, ushort> UnitByName { get; init; } = [];

    private ImmutableHashSet<RepeatKey> Repeats { get; init; } = [];

    private Dictionary<string, int> StimulusByName { get; }

    private Source NewSource { get; init; } = new(0, [], [], null);

    public static Roster Start(ExperimentConfig config)
    {
        Dictionary<uint, ushort> numbers = [];
        var roster = config.Units.Aggregate(new Roster(config), (known, unit) =>
            known.Declare(unit, numbers, "config.units")
        );
        return roster with { NewSource = new(0, numbers, [], null) };
    }

    /// <summary>
    /// After journalled batches were lost, each source may skip ahead once: it was told that they were safe.
    /// </summary>
    public Roster AfterLoss() =>
        this with
        {
            NewSource = NewSource with { MaySkip = true },
            Sources = Sources.SetItems(
                Sources.Select(source => KeyValuePair.Create(source.Key, source.Value with { MaySkip = true }))
            ),
        };

    /// <summary>
    /// Checks a batch and returns the roster after it. The admitted batch is null if this one was taken before.
    /// </summary>
    /// <param name="batch">As it was sent.</param>
    /// <param name="afterPause">
    /// No batch had come for a while, so a new source may be an old one that was restarted.
    /// </param>
    public (Roster Next, AdmittedBatch? Admitted) Admit(Batch batch, bool afterPause = false)
    {
        CheckShape(batch);
        if (!Sources.TryGetValue(batch.Source, out var source))
        {
            source =
                Sources.Count < Limits.Sources
                    ? NewSource
                    : throw Refuse.OverLimit(
                        $"source '{batch.Source}' is one more than the limit of {Limits.Sources}. "
                            + $"Reuse a source's name and go on from its last sequence number."
                    );
        }

        var fingerprint = Fingerprint(batch);
        if (batch.Sequence <= source.LastSequence)
        {
            return source.Fingerprints.GetValueOrDefault(batch.Sequence, fingerprint) == fingerprint
                ? (this, null)
                : throw Refuse.As(
                    Refusal.AlreadyExists,
                    $"sequence {batch.Sequence} of source '{batch.Source}' was used for a different batch. "
                        + $"Go on from {source.LastSequence + 1}, or take a new source name."
                );
        }

        var skips = batch.Sequence != source.LastSequence + 1;
        if (skips && !source.MaySkip)
        {
            throw Refuse.As(
                Refusal.WrongState,
                $"sequence is {batch.Sequence}, but the next batch of source '{batch.Source}' "
                    + $"must be {source.LastSequence + 1}. Resend from there."
            );
        }

        var (next, numbers, units) = ResolveUnits(batch, source.Numbers);
        var (clock, seen) = Clock.Follow(batch, source.Newest ?? (afterPause ? Clock.Newest : null));
        RepeatKey[] aborted = [.. batch.Aborted.Select(onset => Resolve(onset, "aborted", clock.Offset))];
        List<RepeatKey> onsets = [];
        foreach (var key in batch.Onsets.Select(onset => Resolve(onset, "onsets", clock.Offset)))
        {
            if (!next.Repeats.Contains(key))
            {
                next = next.WithRepeat(key);
                onsets.Add(key);
            }
        }

        // The first batch's fingerprint is kept for good: it is what exposes a sender that restarted its count.
        var fingerprints = source.Fingerprints.Add(batch.Sequence, fingerprint);
        fingerprints =
            batch.Sequence > RememberedBatches + 1
                ? fingerprints.Remove(batch.Sequence - RememberedBatches)
                : fingerprints;
        var newest = new[]
        {
            source.Newest,
            seen.NewestSpike,
            seen.Watermark,
            clock.Behind is null ? null : Clock.Newest,
        }.Max();
        next = next with
        {
            Clock = clock,
            Sources = Sources.SetItem(batch.Source, new(batch.Sequence, numbers, fingerprints, newest)),
        };
        return (
            next,
            new(batch.Source, next.Units, units, seen.Ticks, [.. onsets], aborted, seen.NewestSpike, seen.Watermark)
            {
                AfterGap = skips,
                AfterReset = clock.Resets > Clock.Resets,
            }
        );
    }

    private static void CheckShape(Batch batch)
    {
        if (batch.Source.Length > 0)
        {
            Names.Check(batch.Source, "source");
        }

        if (batch.Sequence == 0)
        {
            throw Refuse.Invalid($"sequence is 0 or missing. Number each source's batches from 1.");
        }

        if (batch.Units.Length != batch.Ticks.Length)
        {
            throw Refuse.Invalid(
                $"units has {batch.Units.Length} entries and ticks has {batch.Ticks.Length}. "
                    + $"Give one of each for every spike."
            );
        }

        if (
            batch.Warnings.Count > Limits.WarningsPerBatch
            || batch.Warnings.Any(text => text.Length > Limits.WarningLength || text.Any(char.IsControl))
        )
        {
            throw Refuse.Invalid(
                $"warnings holds at most {Limits.WarningsPerBatch} texts of "
                    + $"{Limits.WarningLength} characters, with no control characters."
            );
        }

        if (
            batch.Ticks.Length > Limits.SpikesPerBatch
            || batch.Onsets.Count + batch.Aborted.Count > Limits.OnsetsPerBatch
        )
        {
            throw Refuse.OverLimit(
                $"A batch holds at most {Limits.SpikesPerBatch} ticks and {Limits.OnsetsPerBatch} onsets. Split it."
            );
        }
    }

    private static ulong Fingerprint(Batch batch)
    {
        var hash = new XxHash3();
        hash.Append(MemoryMarshal.AsBytes(batch.Units.Span));
        hash.Append(MemoryMarshal.AsBytes(batch.Ticks.Span));
        hash.Append(
            MemoryMarshal.AsBytes<long>([
                batch.Watermark ?? long.MinValue,
                batch.Onsets.Count,
                .. batch.Onsets.Concat(batch.Aborted).Select(onset => onset.Tick),
            ])
        );
        return hash.GetCurrentHashAsUInt64();
    }

    // A source's numbers are shared with earlier rosters, so they are copied before the first change.
    private (Roster Next, Dictionary<uint, ushort> Numbers, Column<ushort> Units) ResolveUnits(
        Batch batch,
        Dictionary<uint, ushort> known
    )
    {
        var numbers = batch.NewUnits.Count > 0 ? new(known) : known;
        var next = batch.NewUnits.Aggregate(this, (roster, unit) => roster.Declare(unit, numbers, "new_units"));
        var resolved = Column.Borrow<ushort>(batch.Units.Length);
        var sent = batch.Units.Span;
        var units = resolved.Span;
        for (var i = 0; i < units.Length; i++)
        {
            if (!numbers.TryGetValue(sent[i], out units[i]))
            {
                numbers = numbers == known ? new(known) : numbers;
                next = next.Declare(new(sent[i], sent[i].ToString(CultureInfo.InvariantCulture)), numbers, "units");
                units[i] = numbers[sent[i]];
            }
        }

        return (next, numbers, resolved);
    }

    private Roster Declare(UnitDeclaration unit, Dictionary<uint, ushort> numbers, string field)
    {
        Names.Check(unit.Name, $"{field}.name");
        if (unit.Position is { } position && !(Math.Abs(position.X) < 1e100 && Math.Abs(position.Y) < 1e100))
        {
            throw Refuse.Invalid(
                $"{field}.position of '{unit.Name}' is not a finite number. Leave it out if it is unknown."
            );
        }

        if (numbers.TryGetValue(unit.Number, out var bound) && Units[bound].Name != unit.Name)
        {
            throw Refuse.Invalid(
                $"{field}.number {unit.Number} already means '{Units[bound].Name}', so it "
                    + $"cannot name '{unit.Name}'. Give that unit another number."
            );
        }

        var known = UnitByName.TryGetValue(unit.Name, out var index);
        if ((!known && Units.Count == Limits.Units) || numbers.Count == 4 * Limits.Units)
        {
            throw Refuse.OverLimit(
                $"{field} brings more than the limit of {Limits.Units} units. "
                    + $"Check that it holds unit numbers, or split the population over several experiments."
            );
        }

        numbers[unit.Number] = known ? index : (ushort)Units.Count;
        return !known
                ? this with
                {
                    Units = Units.Add(new(unit.Name, unit.Position)),
                    UnitByName = UnitByName.Add(unit.Name, (ushort)Units.Count),
                }
            : unit.Position is null || unit.Position == Units[index].Position ? this
            : this with { Units = Units.SetItem(index, new(unit.Name, unit.Position)) };
    }

    private RepeatKey Resolve(Onset onset, string field, long offset)
    {
        if (onset.Tick is > Limits.OnsetTick or < -Limits.OnsetTick)
        {
            throw Refuse.Invalid(
                $"{field}.tick is {onset.Tick}, but must be within 2^62 of zero. Check the clock that it came from."
            );
        }

        return onset.Stimulus.Length == 0 && StimulusByName.Count == 1 ? new(0, onset.Tick + offset)
            : StimulusByName.TryGetValue(onset.Stimulus, out var stimulus) ? new(stimulus, onset.Tick + offset)
            : throw Refuse.Invalid(
                $"{field}.stimulus is '{Names.Excerpt(onset.Stimulus)}', but the "
                    + $"experiment's stimuli are {Names.List(StimulusByName.Keys)}."
            );
    }

    private Roster WithRepeat(RepeatKey key) =>
        RepeatCounts[key.Stimulus] < Limits.RepeatsPerStimulus
            ? this with
            {
                Repeats = Repeats.Add(key),
                RepeatCounts = RepeatCounts.SetItem(key.Stimulus, RepeatCounts[key.Stimulus] + 1),
            }
            : throw Refuse.OverLimit(
                $"onsets brings more than the limit of {Limits.RepeatsPerStimulus} repeats of one stimulus. "
                    + $"Check that these are repeats and not frames, or start another experiment."
            );

    private sealed record Source(
        ulong LastSequence,
        Dictionary<uint, ushort> Numbers,
        ImmutableDictionary<ulong, ulong> Fingerprints,
        long? Newest,
        bool MaySkip = false
    );
}
