using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Tests.Streaming.Admission;

/// <summary>
/// A day at a rig where everything restarts and misbehaves. A tick is a millisecond. Four units fire in every bin, and
/// two spell out the repeat's own number, so any repeat that is cut short, shifted or mixed with another shows it.
/// </summary>
internal sealed class Day(int seed, Bench bench)
{
    public const int Bins = 10,
        SteadyUnits = 4;
    private const int Sessions = 10,
        Step = 500,
        Period = 2_000,
        Bin = 100;

    private readonly Random random = new(seed);
    private readonly Random mishaps = new(~seed);
    private readonly Dictionary<string, ulong> sequences = [];
    private readonly Dictionary<long, int> shown = [];
    private readonly List<(long Due, Batch Batch)> delayed = [];
    private readonly bool named = (seed & 1) != 0,
        watermarks = (seed & 2) != 0,
        ownTriggers = (seed & 4) != 0;
    private long wall,
        now;
    private int sender,
        run,
        repeats;

    public static ExperimentConfig Config { get; } =
        new()
        {
            ClockRate = 1000,
            Stimuli = [new("a", Bench.Ms(Bins * Bin))],
            OnsetLateness = Bench.Ms(3_000),
            Units =
            [
                .. Enumerable.Range(0, SteadyUnits + 2).Select(unit => new UnitDeclaration((uint)unit, $"{unit}")),
            ],
            Analysis = new() { BinWidth = Bench.Ms(Bin) },
        };

    public long Acknowledged { get; private set; }

    /// <summary>The repeats that were sent whole and on time.</summary>
    public HashSet<int> Undisturbed { get; } = [];

    /// <summary>The repeats whose onset was acknowledged.</summary>
    public int Announced { get; private set; }

    /// <summary>For each epoch that was started, the first repeat that began afterwards.</summary>
    public List<int> EpochStarts { get; } = [];

    /// <summary>Half of its bits are set, so no part or sum of codes is a code.</summary>
    public static int Code(int repeat) => repeat | (~repeat & 1023) << Bins;

    public void Live()
    {
        for (var session = 0; session < Sessions; session++)
        {
            Record(length: random.Next(60, 90) * Step);
            if (session < Sessions - 1)
            {
                Interrupt();
            }
        }

        Send(new() { Source = $"spikes {sender}", Watermark = now });
        bench.Finish();
    }

    private void Record(long length)
    {
        var (start, planned) = (now, random.Next(3) == 0);
        List<long> onsets = [];
        for (
            var onset = Math.Max(now + 1_100, shown.Keys.LastOrDefault() + Period);
            onset < start + length;
            onset += Period
        )
        {
            onsets.Add(onset);
            shown[onset] = ++repeats;
            Undisturbed.UnionWith(onset + Period < start + length ? [repeats] : []);
        }

        Announced += onsets.Count;
        for (; now < start + length; (now, wall) = (now + Step, wall + Step))
        {
            // A schedule follows the first spikes, which show the run that it is on.
            var due = planned ? onsets.Where(_ => now == start + Step) : onsets.Where(t => t >= now && t < now + Step);
            Onset[] announced = [.. due.Select(tick => new Onset(tick))];
            var batch = Spikes() with { Onsets = ownTriggers ? announced : [] };
            if (now == 0 && run > 0 && mishaps.Next(3) == 0)
            {
                batch = batch with
                {
                    Units = [0, .. batch.Units],
                    Ticks = [-1L << mishaps.Next(30, 63), .. batch.Ticks],
                };
            }

            var settled = now - start > 12_000 && start + length - now > 5_000;
            if (!ownTriggers && announced.Length > 0)
            {
                var triggers = new Batch { Source = "triggers", Onsets = announced };
                _ = settled && Chance(30) ? Delay(triggers, announced[0].Tick, random.Next(1, 10)) : Send(triggers);
            }

            _ = settled && Chance(60) ? Delay(batch with { Watermark = null }, now, random.Next(1, 8)) : Send(batch);
            Misbehave(settled ? batch : null);
            if (settled && delayed.Count == 0 && EpochStarts.Count < Limits.Epochs - 1 && mishaps.Next(40) == 0)
            {
                EpochStarts.Add(repeats + 1 - onsets.Count(onset => onset >= now + Step));
                var (record, name) = (bench.State.Record, $"{EpochStarts.Count}");
                bench.Change(analysis => record.WithEpoch(analysis, name, record.Batches.Clock.Newest), restart: false);
            }
        }
    }

    private Batch Spikes()
    {
        List<(uint Unit, long Tick)> spikes = [];
        for (var tick = now + Bin / 2; tick < now + Step; tick += Bin)
        {
            spikes.AddRange(Enumerable.Range(0, SteadyUnits).Select(unit => ((uint)unit, tick)));
            for (var bin = 0; bin < Bins; bin++)
            {
                var code = shown.TryGetValue(tick - Bin / 2 - bin * Bin, out var repeat) ? Code(repeat) : 0;
                spikes.AddRange((code >> bin & 1) != 0 ? [(SteadyUnits, tick)] : []);
                spikes.AddRange((code >> (Bins + bin) & 1) != 0 ? [(SteadyUnits + 1, tick)] : []);
            }
        }

        return new()
        {
            Source = $"spikes {sender}",
            Units = [.. spikes.Select(spike => spike.Unit)],
            Ticks = [.. spikes.Select(spike => spike.Tick)],
            Watermark = watermarks ? now + Step : null,
        };
    }

    private void Misbehave(Batch? last)
    {
        delayed.RemoveAll(late => late.Due <= now && Send(late.Batch));
        if (last is not null && Chance(60))
        {
            delayed.Add((now + random.Next(8) * Step, last));
        }

        if (last is not null && Chance(60))
        {
            var (far, together) = (random.NextInt64(1L << 30, 1L << 40) * (Chance(3) ? -1 : 1), Chance(2));
            long[] wild =
            [
                .. Enumerable.Range(0, random.Next(1, 6)).Select(i => far + (together ? i : random.Next(1 << 29))),
            ];
            Send(
                new()
                {
                    Source = last.Source,
                    Units = new uint[wild.Length],
                    Ticks = wild,
                }
            );
        }

        if (mishaps.Next(200) == 0)
        {
            bench.Computing = _ => throw new InvalidOperationException("No estimate works today.");
            bench.Scheduler.Start();
        }

        if (Chance(400))
        {
            bench.Restart();
        }
    }

    // Acquisition goes on unseen or starts again, and the sender comes back as itself or as another.
    private void Interrupt()
    {
        var (newClock, newSender) = (Chance(2), Chance(2));
        var away = Step * (Chance(4) ? random.Next(1_000, 10_000) : random.Next(newClock || newSender ? 1 : 5, 20));
        (wall, now, sender) = (wall + away, now + away, sender + (newSender ? 1 : 0));
        if (newClock)
        {
            (now, run) = (0, run + 1);
            shown.Clear();
        }

        if (newSender && Chance(2))
        {
            Send(new() { Source = $"spikes {sender}" });
        }
    }

    private bool Delay(Batch batch, long tick, int steps)
    {
        Undisturbed.ExceptWith(
            shown.Where(repeat => Math.Abs(repeat.Key - tick) < Period).Select(repeat => repeat.Value)
        );
        delayed.Add((now + steps * Step, batch));
        return true;
    }

    private bool Send(Batch batch)
    {
        var sequence = sequences[batch.Source] = sequences.GetValueOrDefault(batch.Source) + 1;
        batch = batch with { Sequence = sequence, ClockRun = named ? $"run {run}" : "" };
        for (var times = Chance(50) ? 2 : 1; times > 0; times--)
        {
            bench.Apply(new BatchAccepted(DateTimeOffset.FromUnixTimeMilliseconds(wall), batch));
        }

        Acknowledged += batch.Ticks.Length;
        return true;
    }

    private bool Chance(int oneIn) => random.Next(oneIn) == 0;
}
