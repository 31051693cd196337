using System.Collections.Immutable;

namespace NoiseSynergy.Streaming.Admission;

/// <summary>Events that wait for later ones to show what they are.</summary>
/// <param name="Batch">With columns of its own.</param>
/// <param name="Mark">The tick that stands for it, if it has more than onsets.</param>
/// <param name="Since">Where the clock stood when it came.</param>
internal sealed record Suspect(AdmittedBatch Batch, long? Mark, long Since)
{
    public string Source => Batch.Source;
}

/// <summary>Batches that do not fit the clock, in the order in which they came. Immutable.</summary>
internal sealed record Quarantine
{
    // A second of any rig's data is less. More is held only if the clock stands still.
    private const int MostBatches = 4_000,
        MostSpikes = 8_000_000;

    public ImmutableList<Suspect> All { get; private init; } = [];

    public long Spikes { get; private init; }

    public bool IsFull => All.Count > MostBatches || Spikes > MostSpikes;

    public Quarantine Add(Suspect suspect) =>
        new() { All = All.Add(suspect), Spikes = Spikes + suspect.Batch.Ticks.Length };

    public (Quarantine Left, Suspect[] Taken) Take(Func<Suspect, bool> which)
    {
        Suspect[] taken = All.IsEmpty ? [] : [.. All.Where(which)];
        return taken.Length == 0
            ? (this, taken)
            : (All.Where(suspect => !which(suspect)).Aggregate(new Quarantine(), (left, one) => left.Add(one)), taken);
    }

    /// <summary>
    /// The source's latest batches, if they show a clock that has run for <paramref name="span"/> while the believed
    /// one stood still. Corrupt packets do not: they lie all together, or anywhere.
    /// </summary>
    public Suspect[]? Proof(string source, long span, long now, ClockScale scale)
    {
        List<Suspect> chain = [];
        foreach (var suspect in All.Reverse().Where(one => one.Source == source && one.Mark is not null))
        {
            if (chain.Count > 0 && (Int128?)suspect.Mark - chain[^1].Mark > scale.Lateness)
            {
                break;
            }

            chain.Add(suspect);
        }

        if (chain is not [var last, var before, ..])
        {
            return null;
        }

        var first = chain[^1];
        var (ran, earlier) = ((Int128?)last.Mark - first.Mark, (Int128?)before.Mark - first.Mark);
        var steady = ran >= span && (ran - span <= scale.FarAhead || earlier >= span);
        chain.Reverse();
        return (steady && (Int128)now - first.Since < ran / 2) || IsFull ? [.. chain] : null;
    }
}
