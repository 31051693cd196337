using NoiseSynergy.Benchmarks.Validation;
using NoiseSynergy.Estimators;
using NoiseSynergy.Simulation.Populations;
using NoiseSynergy.Streaming.Binning;
using NoiseSynergy.Streaming.Evaluation;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Tests.Streaming.Evaluation;

public sealed class EpochTests
{
    [Theory]
    [InlineData("control=1-40", "control=1-40")]
    [InlineData(" a=b = 41 -", "a=b=41-")]
    [InlineData("late=trials:2401-3600", "late=trials:2401-3600")]
    [InlineData("wash=10min..25min", "wash=600s..1500s")]
    [InlineData("wash=0-300s", "wash=0s..300s")]
    [InlineData("wash=1.5min-", "wash=90s..")]
    [InlineData("control", null)]
    [InlineData("a=0-4", null)]
    [InlineData("a=1.5-4", null)]
    [InlineData("a=10s-20", null)]
    [InlineData("a=trials:1s-2s", null)]
    [InlineData("a=1-99999999999", null)]
    public void An_epoch_is_read_as_typed(string text, string? expected) =>
        Assert.Equal(expected, Epoch.Parse(text)?.ToString());

    // Stimuli a and b take turns, one every second from 1 s on. The second repeat of a is excluded.
    [Theory]
    [InlineData("x=1-3", "1 3|1 2 3")]
    [InlineData("x=trials:2-5", "3|1 2")]
    [InlineData("x=4s..7s", "3|2 3")]
    [InlineData("x=3-", "3 4|3 4")]
    [InlineData("x=1- y=trials:6-", "1 3|1 2")]
    [InlineData("x=trials:4- y=trials:5-", "|2")]
    [InlineData("x=3- y=1-2", "3 4|3 4")]
    [InlineData("x=trials:3- y=trials:3-", "|")]
    [InlineData("x=9-", "|")]
    public void An_epoch_has_the_repeats_that_it_names(string epochs, string expected)
    {
        using var bench = new Bench(Bench.Config with { Stimuli = [new("a", Bench.Ms(20)), new("b", Bench.Ms(20))] });
        bench.Send(
            new Batch
            {
                Sequence = 1,
                Onsets =
                [
                    .. Enumerable.Range(1, 8).Select(trial => new Onset(1000 * trial, trial % 2 == 1 ? "a" : "b")),
                ],
                Watermark = 9000,
            }
        );
        bench.Change(analysis =>
            analysis with
            {
                Epochs = [.. epochs.Split(' ').Select(text => Epoch.Parse(text)!)],
                ExcludedRepeats = [new("a", 2)],
                LastRepeats = 2,
            }
        );

        var stimuli = EpochRepeats.All(bench.Input, SelectedRepeats.Usable(bench.Input))[0];

        Assert.Equal(expected, string.Join('|', stimuli.Select(stimulus => string.Join(' ', stimulus.Numbers))));
    }

    [Fact]
    public async Task Unequal_repeats_make_no_difference()
    {
        // The later epoch has each repeat of the earlier four times, which by itself would look far less noisy.
        var few = Rasters.Random(50, 12, 6, seed: 1);
        var raster = Raster.Create(50, 60, 6, (bin, repeat, unit) =>
            few[bin, repeat < 12 ? repeat : (repeat - 12) / 4, unit]
        );

        var found = await Changes.CompareAsync(raster, 12);

        Assert.Equal((12, "No change shows in the information or the noise synergy."), (found.Repeats, found.Summary));
        Assert.All([found.Information!, found.NoiseSynergy!, found.Rate!], change =>
            Assert.Equal(0, change.Value, 1e-12)
        );
    }

    [Fact]
    [Category(Needs.Slow)]
    public async Task Lost_correlations_are_found_at_their_size()
    {
        var truth = -Catalogue.Named("limited-40").Truth(1).NoiseSynergy;

        var found = await Changes.CompareAsync(Changes.LosingCorrelations("limited-40", 30, 1), 30);

        Assert.Equal("The information rose, and the noise synergy rose.", found.Summary);
        Assert.All([found.Information!, found.NoiseSynergy!], change => Assert.Equal(truth, change.Value, 0.2 * truth));
    }

    [Fact]
    [Category(Needs.Slow)]
    public async Task A_change_of_rates_alone_vanishes_at_equal_rates()
    {
        var (random, whole) = (new Random(1), Rasters.Random(200, 40, 12, seed: 1));
        var raster = Raster.Create(200, 40, 12, (bin, repeat, unit) =>
            whole[bin, repeat, unit] && (repeat < 20 || random.Next(2) == 0)
        );

        var found = await Changes.CompareAsync(raster, 20, rateMatched: true);

        Assert.Matches("^The information fell.*; firing fell by (4[5-9]|5[0-5])%", found.Summary);
        Assert.False(found.RateMatched!.Information.ExcludesZero || found.RateMatched.NoiseSynergy.ExcludesZero);
    }

    [Fact]
    public void The_times_that_are_kept_do_not_depend_on_the_order_of_the_spikes()
    {
        var random = new Random(1);
        byte[] ranks = [.. Enumerable.Range(0, 50).Select(unit => SpikeSteps.RankOf($"unit {unit}"))];
        (int Unit, int Step)[] spikes = [.. Enumerable.Range(0, 2000).Select(_ => (random.Next(50), random.Next(999)))];
        int[][] Kept()
        {
            var steps = new SpikeSteps(most: 500);
            random.Shuffle(spikes);
            foreach (var (unit, step) in spikes.Where(spike => ranks[spike.Unit] < steps.Bound))
            {
                steps.Add((ushort)unit, ranks[unit], step);
            }

            steps.Closed(50);
            return [.. Enumerable.Range(0, 50).Select(unit => steps.Of(unit).ToArray())];
        }

        var kept = Kept();

        Assert.Equal(kept, Kept());
        Assert.InRange(kept.Sum(steps => steps.Length), 400, 500);
        Assert.All(kept.Index().Where(unit => unit.Item.Length > 0), unit =>
            Assert.Equal(spikes.Where(spike => spike.Unit == unit.Index).Select(spike => spike.Step).Order(), unit.Item)
        );
    }
}
