using System.Globalization;
using NoiseSynergy.Estimators;
using NoiseSynergy.Streaming.Evaluation;

namespace NoiseSynergy.Tests.Streaming.Admission;

public sealed class DayTests
{
    public static TheoryData<int> Days =>
        CategoryAttribute.Cases(
            [
                32,
                int.Parse(Environment.GetEnvironmentVariable("SIMULATED_DAYS") ?? "200", CultureInfo.InvariantCulture),
            ],
            days => days <= 32
        );

    [Theory]
    [MemberData(nameof(Days))]
    public void Every_repeat_of_a_day_is_exactly_right_or_named_in_a_warning(int days)
    {
        string[] faults =
        [
            .. Enumerable
                .Range(0, days)
                .SelectMany(seed => Faults(seed).Select(fault => $"seed {seed}: {fault}").Take(1)),
        ];

        Assert.True(faults.Length == 0, $"{faults.Length} days went wrong:\n{string.Join('\n', faults.Take(20))}");
    }

    private static IEnumerable<string> Faults(int seed)
    {
        using var bench = new Bench(Day.Config);
        var day = new Day(seed, bench);
        day.Live();
        var (update, raster, numbers) = (bench.Update, bench.Raster(), bench.Selection().Scarcest.Numbers);
        int[] Named(string code) => [.. update.Warnings.Where(one => one.Code == code).SelectMany(one => one.Repeats)];
        var incomplete = Named("incomplete_repeats");
        List<int> right = [];
        for (var r = 0; r < raster.Repeats; r++)
        {
            if (Number(raster, r) is var repeat && repeat > right.LastOrDefault())
            {
                right.Add(repeat);
            }
            else if (!incomplete.Contains(numbers[r]))
            {
                yield return $"the repeat after {right.LastOrDefault()} is used and was never shown";
            }
        }

        var unused = Named("aborted_repeats").Length + update.Warnings.Sum(warning => warning.Onsets.Count);
        if (raster.Repeats + unused != day.Announced)
        {
            yield return $"{raster.Repeats} repeats are used and {unused} named, of {day.Announced}";
        }

        foreach (var lost in day.Undisturbed.Except(right))
        {
            yield return $"repeat {lost} was sent whole and is not used";
        }

        if (update.Spikes.Received != day.Acknowledged)
        {
            yield return $"{update.Spikes.Received} spikes are counted, of {day.Acknowledged}";
        }

        // Taking late onsets in renumbers the repeats, and must leave each in its epoch.
        bench.Change(analysis => analysis with { TakeLateOnsets = true });
        var (epochs, all) = (EpochRepeats.All(bench.Input, SelectedRepeats.Usable(bench.Input)), bench.Selection());
        foreach (var (epoch, members) in epochs.Select(stimuli => all.ToRaster(stimuli[0])).Index())
        {
            var shown = Enumerable
                .Range(0, members.Repeats)
                .Select(r => Number(members, r))
                .Where(number => number > 0);
            foreach (var stray in shown.Where(number => day.EpochStarts.Count(first => first <= number) != epoch))
            {
                yield return $"repeat {stray} is in epoch {epoch} of those from {string.Join(' ', day.EpochStarts)}";
            }
        }
    }

    // The number that a repeat spells out, or 0 if it is not whole.
    private static int Number(Raster raster, int r)
    {
        int Bits(int unit) => Enumerable.Range(0, Day.Bins).Sum(bin => raster[bin, r, unit] ? 1 << bin : 0);
        var repeat = Bits(Day.SteadyUnits);
        var whole = Enumerable.Range(0, Day.SteadyUnits).All(unit => Bits(unit) == (1 << Day.Bins) - 1);
        return whole && Day.Code(repeat) == (repeat | Bits(Day.SteadyUnits + 1) << Day.Bins) ? repeat : 0;
    }
}
