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
        (SetUp, Unnamed) = (config, config.Stimuli is [var only] ? only.Name : "");
        StimulusByName = config.Stimuli.Index().ToImmutableDictionary(entry => entry.Item.Name, entry => entry.Index);
        Clock = new(new ClockScale(config));
        RepeatCounts = [.. new int[config.Stimuli.Count]];
        UnitTable = UnitTable.Of(config);
        NewSender = new(UnitTable.Numbers);
    }

    /// <summary>As it was created, with the stimuli that have been named since.</summary>
    public ExperimentConfig SetUp { get; private init; }

    public UnitTable UnitTable { get; private init; }

    /// <summary>The number of different onsets of each stimulus.</summary>
    public ImmutableList<int> RepeatCounts { get; private init; }

    public RigClock Clock { get; private init; }

    public ImmutableSortedDictionary<string, Sender> Senders { get; private init; } =
        ImmutableSortedDictionary.Create<string, Sender>(StringComparer.Ordinal);

    public ImmutableHashSet<RepeatKey> Repeats { get; private init; } = [];

    private ImmutableDictionary<string, int> StimulusByName { get; init; }

    /// <summary>The stimulus of an onset that names none.</summary>
    private string Unnamed { get; }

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

    /// <summary>A batch with no events.</summary>
    public AdmittedBatch Empty() => new(UnitTable.Units, RepeatCounts);

    /// <summary>Passes on what was still waiting, and then the empty batch that ends the stream.</summary>
    public (BatchHistory Next, AdmittedBatch[] Admitted) Finish()
    {
        var follower = new ClockFollower(Clock, Repeats, Empty());
        return Announce([.. follower.Finish(), Empty() with { IsLast = true }], follower.Clock, AfterGap);
    }

    /// <summary>
    /// Checks a batch, and returns the history after it and what is now to be binned. That is nothing only if this
    /// batch was taken before.
    /// </summary>
    /// <param name="batch">As it was sent.</param>
    /// <param name="afterPause">No batch had come for a while, so its sender may have been restarted.</param>
    public (BatchHistory Next, AdmittedBatch[] Admitted) Admit(Batch batch, bool afterPause)
    {
        BatchShape.Check(batch);
        var before = SenderOf(batch);
        if (before.After(batch) is not { } sender)
        {
            return (this, []);
        }

        var units = Column.Borrow<ushort>(batch.Units.Length);
        var declared = (UnitTable with { Numbers = sender.Numbers }).Declare(batch.NewUnits, "new_units");
        var table = declared.Resolve(batch.Units.Span, units.Span);
        var next = WithStimuliOf(batch) with
        {
            UnitTable = table,
            Senders = Senders.SetItem(batch.Source, sender with { Numbers = table.Numbers }),
        };
        var sent = next.Empty() with
        {
            Source = batch.Source,
            Units = units,
            Ticks = batch.Ticks,
            Watermark = batch.Watermark,
            Onsets = [.. batch.Onsets.Select(onset => next.Resolve(onset, "onsets"))],
            Aborted = [.. batch.Aborted.Select(onset => next.Resolve(onset, "aborted"))],
            AfterPause = afterPause,
        };
        var follower = new ClockFollower(Clock, Repeats, next.Empty());
        var afterGap = AfterGap || batch.Sequence != before.LastSequence + 1;
        var (history, admitted) = next.Announce(follower.Follow(sent, batch.ClockRun), follower.Clock, afterGap);
        if (sent.Onsets.Any(key => history.RepeatCounts[key.Stimulus] > Limits.RepeatsPerStimulus))
        {
            throw Refuse.OverLimit(
                $"onsets brings more than the limit of {Limits.RepeatsPerStimulus} repeats of one stimulus. "
                    + $"Check that these are repeats and not frames, or start another experiment."
            );
        }

        return (history, admitted);
    }

    // Leaves in each batch only the onsets that are new.
    private (BatchHistory Next, AdmittedBatch[] Admitted) Announce(
        IReadOnlyList<AdmittedBatch> batches,
        RigClock clock,
        bool afterGap
    )
    {
        var (repeats, counts, admitted) = (Repeats, RepeatCounts, new AdmittedBatch[batches.Count]);
        for (var i = 0; i < admitted.Length; i++)
        {
            RepeatKey[] onsets = [.. batches[i].Onsets.Distinct().Where(key => !repeats.Contains(key))];
            repeats = repeats.Union(onsets);
            counts = onsets.Aggregate(counts, (all, key) => all.SetItem(key.Stimulus, all[key.Stimulus] + 1));
            admitted[i] = batches[i] with
            {
                AllUnits = UnitTable.Units,
                RepeatCounts = counts,
                Onsets = onsets,
                AfterGap = afterGap && i == 0,
            };
        }

        return (this with { Repeats = repeats, RepeatCounts = counts, Clock = clock, AfterGap = false }, admitted);
    }

    private BatchHistory WithStimuliOf(Batch batch)
    {
        bool IsNew(string name) => name.Length > 0 && !StimulusByName.ContainsKey(name);
        if (
            SetUp.NewStimulusDuration is not { } duration
            || batch.Onsets.Concat(batch.Aborted).Select(onset => onset.Stimulus).Where(IsNew).Distinct().ToArray()
                is not [_, ..] names
        )
        {
            return this;
        }

        if (StimulusByName.Count + names.Length > Limits.Stimuli)
        {
            throw Refuse.OverLimit(
                $"onsets names more than the limit of {Limits.Stimuli} stimuli. "
                    + $"Check that the repeats of one stimulus share its name."
            );
        }

        Array.ForEach(names, name => Names.Check(name, "onsets.stimulus"));
        return this with
        {
            SetUp = SetUp with { Stimuli = [.. SetUp.Stimuli, .. names.Select(name => new Stimulus(name, duration))] },
            StimulusByName = StimulusByName.AddRange(
                names.Select((name, i) => KeyValuePair.Create(name, StimulusByName.Count + i))
            ),
            RepeatCounts = RepeatCounts.AddRange(new int[names.Length]),
        };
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

    private RepeatKey Resolve(Onset onset, string field)
    {
        if (onset.Tick is > Limits.OnsetTick or < -Limits.OnsetTick)
        {
            throw Refuse.Invalid(
                $"{field}.tick is {onset.Tick}, but must be within 2^62 of zero. Check the clock that it came from."
            );
        }

        if (StimulusByName.TryGetValue(onset.Stimulus.Length == 0 ? Unnamed : onset.Stimulus, out var stimulus))
        {
            return new(stimulus, onset.Tick);
        }

        throw Refuse.Invalid(
            $"{field}.stimulus is '{Names.Excerpt(onset.Stimulus)}', but the "
                + $"experiment's stimuli are {Names.List(SetUp.Stimuli.Select(known => known.Name))}. "
                + $"To name them as they come, create it with config.new_stimulus_duration."
        );
    }
}
