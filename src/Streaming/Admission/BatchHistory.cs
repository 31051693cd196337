using System.Collections.Immutable;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Admission;

/// <summary>
/// The senders, units, onsets and clock that earlier batches established, which is all that decides whether the next is
/// taken. Immutable, so a batch that is refused, or cannot be stored, leaves no trace.
/// </summary>
internal sealed record BatchHistory
{
    public BatchHistory(ExperimentConfig config)
    {
        StimulusByName = config.Stimuli.Index().ToDictionary(entry => entry.Item.Name, entry => entry.Index);
        Clock = new(config);
        RepeatCounts = [.. new int[config.Stimuli.Count]];
        UnitTable = UnitTable.Of(config);
        NewSender = new(UnitTable.Numbers);
    }

    public UnitTable UnitTable { get; private init; }

    /// <summary>The number of different onsets of each stimulus.</summary>
    public ImmutableList<int> RepeatCounts { get; private init; }

    public RigClock Clock { get; private init; }

    public ImmutableSortedDictionary<string, Sender> Senders { get; private init; } =
        ImmutableSortedDictionary.Create<string, Sender>(StringComparer.Ordinal);

    private ImmutableHashSet<RepeatKey> Repeats { get; init; } = [];

    private Dictionary<string, int> StimulusByName { get; }

    private Sender NewSender { get; init; }

    /// <summary>Spikes were lost since the last batch.</summary>
    private bool AfterGap { get; init; }

    /// <summary>
    /// After journalled batches were lost, each source may skip ahead once: it was told that they were safe.
    /// </summary>
    /// <param name="forCertain">
    /// False if what was lost may never have been acknowledged, and will then be resent.
    /// </param>
    public BatchHistory AfterLoss(bool forCertain)
    {
        var excused = Senders.Select(entry => KeyValuePair.Create(entry.Key, entry.Value with { MaySkip = true }));
        return this with
        {
            NewSender = NewSender with { MaySkip = true },
            Senders = Senders.SetItems(excused),
            AfterGap = AfterGap || forCertain,
        };
    }

    /// <summary>The empty batch that ends the stream.</summary>
    public AdmittedBatch LastBatch() => new(UnitTable.Units, RepeatCounts) { AfterGap = AfterGap, IsLast = true };

    /// <summary>
    /// Checks a batch and returns the history after it. The admitted batch is null if this one was taken before.
    /// </summary>
    /// <param name="batch">As it was sent.</param>
    /// <param name="afterPause">
    /// No batch had come for a while, so a new source may be an old one that was restarted.
    /// </param>
    public (BatchHistory Next, AdmittedBatch? Admitted) Admit(Batch batch, bool afterPause)
    {
        BatchShape.Check(batch);
        var before = SenderOf(batch);
        if (before.After(batch) is not { } sender)
        {
            return (this, null);
        }

        var units = Column.Borrow<ushort>(batch.Units.Length);
        var declared = (UnitTable with { Numbers = sender.Numbers }).Declare(batch.NewUnits, "new_units");
        var table = declared.Resolve(batch.Units.Span, units.Span);

        var (clock, times) = Clock.Follow(batch, sender.Newest ?? (afterPause ? Clock.Newest : null));
        long?[] reached =
        [
            sender.Newest,
            times.NewestSpike,
            times.Watermark,
            clock.Behind is null ? null : Clock.Newest,
        ];
        sender = sender with { Numbers = table.Numbers, Newest = reached.Max() };

        RepeatKey[] aborted = [.. batch.Aborted.Select(onset => Resolve(onset, "aborted", clock.Offset))];
        var announced = batch.Onsets.Select(onset => Resolve(onset, "onsets", clock.Offset));
        RepeatKey[] onsets = [.. announced.Distinct().Where(key => !Repeats.Contains(key))];

        var next = onsets.Aggregate(this, (history, key) => history.WithRepeat(key)) with
        {
            UnitTable = table,
            Clock = clock,
            Senders = Senders.SetItem(batch.Source, sender),
            AfterGap = false,
        };
        var admitted = new AdmittedBatch(table.Units, next.RepeatCounts)
        {
            Source = batch.Source,
            Units = units,
            Ticks = times.Ticks,
            Onsets = onsets,
            Aborted = aborted,
            NewestSpike = times.NewestSpike,
            Watermark = times.Watermark,
            AfterGap = AfterGap || batch.Sequence != before.LastSequence + 1,
            AfterReset = clock.Resets > Clock.Resets,
        };
        return (next, admitted);
    }

    private Sender SenderOf(Batch batch)
    {
        if (Senders.TryGetValue(batch.Source, out var sender) || Senders.Count < Limits.Sources)
        {
            return sender ?? NewSender;
        }

        throw Refuse.OverLimit(
            $"source '{batch.Source}' is one more than the limit of {Limits.Sources}. "
                + $"Reuse a source's name and go on from its last sequence number."
        );
    }

    private RepeatKey Resolve(Onset onset, string field, long offset)
    {
        if (onset.Tick is > Limits.OnsetTick or < -Limits.OnsetTick)
        {
            throw Refuse.Invalid(
                $"{field}.tick is {onset.Tick}, but must be within 2^62 of zero. Check the clock that it came from."
            );
        }

        var meansTheOnlyOne = onset.Stimulus.Length == 0 && StimulusByName.Count == 1;
        if (StimulusByName.TryGetValue(onset.Stimulus, out var stimulus) || meansTheOnlyOne)
        {
            return new(stimulus, onset.Tick + offset);
        }

        throw Refuse.Invalid(
            $"{field}.stimulus is '{Names.Excerpt(onset.Stimulus)}', but the "
                + $"experiment's stimuli are {Names.List(StimulusByName.Keys)}."
        );
    }

    private BatchHistory WithRepeat(RepeatKey key)
    {
        var count = RepeatCounts[key.Stimulus] + 1;
        if (count > Limits.RepeatsPerStimulus)
        {
            throw Refuse.OverLimit(
                $"onsets brings more than the limit of {Limits.RepeatsPerStimulus} repeats of one stimulus. "
                    + $"Check that these are repeats and not frames, or start another experiment."
            );
        }

        return this with
        {
            Repeats = Repeats.Add(key),
            RepeatCounts = RepeatCounts.SetItem(key.Stimulus, count),
        };
    }
}
