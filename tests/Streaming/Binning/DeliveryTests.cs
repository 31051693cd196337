using NoiseSynergy.Estimators;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Tests.Streaming.Binning;

/// <summary>
/// However events are ordered, batched, split over sources and resent, the raster is the one counted by brute force.
/// </summary>
public sealed class DeliveryTests
{
    private const int Lateness = 40;
    private const int Units = 12;

    private static readonly (string Name, int Bins)[] Stimuli = [("a", 7), ("b", 1), ("c", 70)];

    public static TheoryData<int> Seeds => CategoryAttribute.Cases(Enumerable.Range(0, 30), seed => seed < 6);

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Order_batching_and_retries_do_not_change_the_result(int seed)
    {
        var random = new Random(seed);
        Spike[] spikes =
        [
            .. Enumerable.Range(0, 3000).Select(_ => new Spike((uint)random.Next(Units), random.Next(-500, 5000))),
        ];
        Onset[] onsets =
        [
            .. Enumerable
                .Range(0, 220)
                .Select(_ => new Onset(random.Next(-500, 4500), Stimuli[random.Next(3)].Name))
                .Distinct(),
        ];
        var aborted = onsets[..9];
        using var bench = new Bench(
            Bench.Config with
            {
                Stimuli =
                [
                    .. Stimuli.Select(stimulus => new NoiseSynergy.Streaming.Model.Stimulus(
                        stimulus.Name,
                        Bench.Ms(2.5 * stimulus.Bins + 1)
                    )),
                ],
                AllowedLateness = Bench.Ms(Lateness),
                OnsetLateness = Bench.Ms(300),
                Analysis = new() { BinWidth = Bench.Ms(2.5) },
            }
        );

        foreach (var batch in Deliver(spikes, onsets, aborted, random))
        {
            bench.Send(batch);
        }

        bench.Finish();

        foreach (var (name, bins) in Stimuli)
        {
            long[] starts =
            [
                .. onsets.Except(aborted).Where(onset => onset.Stimulus == name).Select(onset => onset.Tick).Order(),
            ];
            var fired = (
                from spike in spikes
                from r in Enumerable.Range(0, starts.Length)
                select ((int)Math.Floor((spike.Tick - starts[r]) / 2.5), r, (int)spike.Unit)
            ).ToHashSet();
            Assert.Equal(
                Raster.Create(bins, starts.Length, Units, (t, r, i) => fired.Contains((t, r, i))).Bits,
                bench.Raster(name).Bits
            );
        }

        var inside = spikes.Count(spike =>
            onsets.Any(onset =>
                spike.Tick >= onset.Tick
                && spike.Tick - onset.Tick < 2.5 * Array.Find(Stimuli, s => s.Name == onset.Stimulus).Bins
            )
        );
        Assert.Equal(new SpikeCounts(spikes.Length, inside, spikes.Length - inside, 0, 0), bench.Update.Spikes);
    }

    // Two spike sources number the units differently, and declare each when it first fires. A third sends the onsets.
    private static IEnumerable<Batch> Deliver(Spike[] spikes, Onset[] onsets, Onset[] aborted, Random random)
    {
        var arrivals = spikes
            .Select(spike => (At: spike.Tick + random.Next(Lateness), Event: (object)spike))
            .Concat(onsets.Select(onset => (At: onset.Tick + random.Next(-900, 300), Event: (object)onset)))
            .OrderBy(arrival => arrival.At)
            .ToArray();
        List<Batch> sent = [];
        HashSet<(string, uint)> declared = [];
        Batch Numbered(Batch batch)
        {
            sent.Add(batch with { Sequence = (ulong)sent.Count(other => other.Source == batch.Source) + 1 });
            return sent[^1];
        }

        var largest = random.GetItems([3, 40, 900], 1)[0];
        for (var (first, count) = (0, 0); first < arrivals.Length; first += count)
        {
            count = Math.Min(random.Next(1, largest), arrivals.Length - first);
            var events = arrivals[first..(first + count)].Select(arrival => arrival.Event).ToArray();
            random.Shuffle(events);
            var (source, offset) = random.Next(2) == 0 ? ("left", 0u) : ("right", 1000u);
            yield return Numbered(
                new()
                {
                    Source = "triggers",
                    Onsets = [.. events.OfType<Onset>()],
                    Aborted = random.GetItems(aborted, random.Next(2)),
                }
            );
            yield return Numbered(
                new()
                {
                    Source = source,
                    NewUnits =
                    [
                        .. events
                            .OfType<Spike>()
                            .Where(spike => declared.Add((source, spike.Unit)))
                            .Select(spike => new UnitDeclaration(spike.Unit + offset, $"cell {spike.Unit}")),
                    ],
                    Units = [.. events.OfType<Spike>().Select(spike => spike.Unit + offset)],
                    Ticks = [.. events.OfType<Spike>().Select(spike => spike.Tick)],
                }
            );
            if (random.Next(3) == 0)
            {
                yield return sent[random.Next(sent.Count)];
            }
        }

        yield return Numbered(
            new()
            {
                Source = "triggers",
                Onsets = onsets,
                Aborted = aborted,
                Watermark = 5000,
            }
        );
    }
}
