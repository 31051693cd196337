using MathNet.Numerics.Statistics;
using NoiseSynergy.Benchmarks;
using NoiseSynergy.Benchmarks.Validation;
using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Estimators.Diagnostics;
using NoiseSynergy.Estimators.Numerics;
using NoiseSynergy.Simulation.Faults;
using NoiseSynergy.Simulation.Populations;

namespace NoiseSynergy.Tests.Estimators;

public sealed class DriftTests
{
    [Fact]
    public void Mixing_keeps_every_count_and_among_neighbours_moves_no_spike_far()
    {
        var random = new Random(1);
        for (var seed = 0; seed < 20; seed++)
        {
            // Each response names its repeat.
            var raster = Raster.CreateCounts(random.Next(1, 40), random.Next(1, 140), 3, (_, repeat, _) => repeat + 1);
            foreach (var neighbours in new[] { true, false })
            {
                var mixed = BlockShuffle.Of(raster, seed, neighbours, Workers.Default);
                var furthest = 0;
                mixed.ForEachFiring((_, repeat, _, from) => furthest = Math.Max(furthest, Math.Abs(from - 1 - repeat)));

                Assert.Equal(raster.Counts(0, 2).ToArray(), mixed.Counts(0, 2).ToArray().Order());
                Assert.True(neighbours ? furthest < 4 : furthest >= 4 || raster.Repeats < 12, $"{furthest}");
            }
        }
    }

    [Theory]
    [Category(Needs.Slow)]
    [InlineData(0, 0, 0, false, "")]
    [InlineData(0.6, 0, 0, false, "slow_synergy")]
    [InlineData(0, 8, 0, true, "")]
    [InlineData(0, 0, 30, true, "")]
    public async Task A_fault_leaves_no_fast_synergy(
        double morph,
        double jitter,
        double creep,
        bool realign,
        string warning
    )
    {
        var (recording, _) = new FaultyRecording(Units: 40)
        {
            Morph = morph,
            Jitter = jitter,
            Creep = creep,
        }.Simulate(1);

        var result = await Changes.AnswerAsync(recording, realign);

        var found = result.Estimates[0].Estimate;
        Assert.InRange(found.FastSynergy!.Value, -0.03, 0.03);
        Assert.Equal(found.Answer!.NoiseSynergy.Value, found.FastSynergy.Value + found.SlowSynergy!.Value, 1e-12);
        Assert.Equal(warning, string.Join(' ', result.Warnings.Select(each => each.Code)));
        Assert.Equal(morph > 0, found.Answer.Summary.Contains("slow drift", StringComparison.Ordinal));
    }

    [Fact]
    public async Task Shifts_are_measured_finer_than_a_bin_and_their_faults_named()
    {
        var (recording, delays) = new FaultyRecording(Units: 40, Repeats: 30, Length: 6000)
        {
            Jitter = 5,
            Creep = 30,
        }.Simulate(2);

        var result = await Changes.AnswerAsync(recording, realign: false);

        var timing = Assert.Single(result.Timing);
        var missed = timing
            .Shifts.Zip(delays, (found, delay) => 1000 * found - (delay - delays.Average()))
            .RootMeanSquare();
        Assert.InRange(missed, 0, 2);
        Assert.InRange(1000 * timing.Error, missed / 2, 2 * missed);
        Assert.All(timing.TakenOut, shift => Assert.Equal(0, shift));
        Assert.Superset(
            new HashSet<string> { "trigger_jitter", "latency_creep" },
            result.Warnings.Select(each => each.Code).ToHashSet()
        );
    }

    [Theory]
    [Category(Needs.Slow)]
    [InlineData("strong", 32)]
    [InlineData("blind-256", 12)]
    public async Task Realigning_and_splitting_leave_real_correlations_alone(string name, int repeats)
    {
        var population = Catalogue.Named(name);

        var result = await Changes.AnswerAsync(population.Sample(repeats, 1).ToRecording(), realign: true);

        var truth = population.Truth(1).NoiseSynergy;
        Assert.Equal(truth, result.Estimates[0].Estimate.FastSynergy!.Value, Math.Max(0.02, 0.2 * Math.Abs(truth)));
        Assert.All(result.Timing[0].TakenOut, shift => Assert.Equal(0, shift));
    }

    [Fact]
    public void With_too_few_repeats_any_share_may_be_slow()
    {
        var found = Estimator.Estimate(Rasters.Random(40, 7, 6, seed: 1));

        var synergy = found.Answer!.NoiseSynergy;
        Assert.Equal(new(0, Math.Min(0, synergy.Low!.Value), Math.Max(0, synergy.High!.Value)), found.SlowSynergy);
    }

    [Theory]
    [InlineData("none", null)]
    [InlineData("steady", null)]
    [InlineData("rates", "Rates")]
    [InlineData("shapes", "TimeCourses")]
    [InlineData("synchrony", "Synchrony")]
    public void A_step_is_found_where_it_is_and_a_steady_drift_is_none(string change, string? expected)
    {
        var random = new Random(3);
        double[] shared = [.. Enumerable.Range(0, 200 * 60).Select(_ => 0.5 + random.Next(2))];
        double Chance(int bin, int repeat, int unit) =>
            ((bin + unit + (change == "shapes" && repeat >= 37 ? 2 : 0)) % 5 == 0 ? 0.4 : 0.05)
            * change switch
            {
                "steady" => 1 - repeat / 120.0,
                "rates" when repeat >= 37 => unit % 2 == 0 ? 0.7 : 1.3,
                "synchrony" when repeat >= 37 => shared[60 * bin + repeat],
                _ => 1,
            };
        var raster = Raster.Create(200, 60, 30, (bin, repeat, unit) => random.NextDouble() < Chance(bin, repeat, unit));

        var found = StateChange.Find(
            [raster],
            [.. Enumerable.Range(0, 60).Select(repeat => (0, repeat))],
            Workers.Default
        );

        Assert.Equal((expected, expected is null ? null : 37), (found?.What.ToString(), found?.Middle));
    }
}
