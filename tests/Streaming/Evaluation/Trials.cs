using NoiseSynergy.Estimators;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Tests.Streaming.Evaluation;

/// <summary>A small experiment in which every kind of result has a value, in virtual time.</summary>
internal static class Trials
{
    private static readonly Raster Responses = Rasters.Random(32, 64, 4, seed: 1);

    /// <summary>Stimuli of 16 bins, which may be named as they come.</summary>
    public static ExperimentConfig Config(Analysis analysis) =>
        Bench.Config with
        {
            Stimuli = [new("a", Bench.Ms(160))],
            NewStimulusDuration = Bench.Ms(160),
            Analysis = analysis with { BinWidth = Bench.Ms(10) },
        };

    /// <summary>One whole trial for each letter, after those so far.</summary>
    public static Bench Show(this Bench bench, string stimuli)
    {
        foreach (var stimulus in stimuli)
        {
            var trial = bench.State.RepeatCounts.Sum();
            var spikes = (
                from bin in Enumerable.Range(0, 16)
                from unit in Enumerable.Range(0, 4)
                where Responses[stimulus == 'a' ? bin : bin + 16, trial, unit]
                select (Unit: (uint)unit, Tick: 1000L * trial + 10 * bin)
            ).ToArray();
            bench.Send(
                new Batch
                {
                    Sequence = (ulong)trial + 1,
                    NewUnits =
                        trial == 0
                            ? [.. Enumerable.Range(0, 4).Select(unit => new UnitDeclaration((uint)unit, $"{unit}"))]
                            : [],
                    Units = spikes.Select(spike => spike.Unit).ToArray(),
                    Ticks = spikes.Select(spike => spike.Tick).ToArray(),
                    Onsets = [new(1000L * trial, $"{stimulus}")],
                    Watermark = 1000L * trial + 500,
                }
            );
        }

        return bench;
    }

    public static Bench Show(this Bench bench, string stimuli, int times) =>
        bench.Show(string.Concat(Enumerable.Repeat(stimuli, times)));

    /// <summary>Runs the scheduler until there is nothing left to do.</summary>
    public static Update Settle(this Bench bench)
    {
        bench.Scheduler.Start();
        return bench.Update;
    }

    /// <summary>The updates from now on.</summary>
    public static List<Update> Watch(this Bench bench)
    {
        List<Update> seen = [];
        bench.Seeing = state => seen.Add(state.ToUpdate());
        return seen;
    }

    public static IEnumerable<T> Changes<T>(this IEnumerable<T> values) =>
        values.Aggregate(new List<T>(), (seen, next) =>
            seen is [.., var last] && Equals(last, next) ? seen : [.. seen, next]
        );
}
