using MathNet.Numerics.Distributions;
using NoiseSynergy.Benchmarks;
using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Inference;
using NoiseSynergy.Streaming.Evaluation;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Tests.Estimators;

public sealed class ConfidenceSequenceTests
{
    [Fact]
    public void A_mean_of_noise_ever_leaves_it_in_under_one_run_in_twenty_and_one_looks_interval_far_more_often()
    {
        var random = new Random(1);
        double[] bounds = [.. Enumerable.Range(1, 1000).Select(n => 1.96 * ConfidenceSequence.Widening(n))];
        var (once, anytime) = (0, 0);
        for (var run = 0; run < 4000; run++)
        {
            var sum = 0.0;
            double[] scores =
            [
                .. bounds.Select((_, n) => Math.Abs(sum += Normal.Sample(random, 0, 1)) / Math.Sqrt(n + 1)),
            ];
            once += scores.Skip(9).Any(score => score > 1.96) ? 1 : 0;
            anytime += scores.Zip(bounds).Any(look => look.First > look.Second) ? 1 : 0;
        }

        Assert.InRange(anytime / 4000.0, 0.02, 0.05);
        Assert.InRange(once / 4000.0, 0.3, 1);
    }

    [Fact]
    public void Only_the_part_that_is_chance_is_widened()
    {
        // At 50 repeats the boundary is sqrt(9/8 ln 3600) standard errors. The sides have biases of 4 and 0.
        var chance = 3 * Math.Sqrt(9.0 / 8 * Math.Log(3600)) / 1.959964;

        var widened = ConfidenceSequence.Widened(new(10, 5, 13), chance: 3, repeats: 50, least: 0, most: 100);

        Assert.Equal(10 - double.Hypot(4, chance), widened.Low!.Value, 1e-5);
        Assert.Equal(10 + chance, widened.High!.Value, 1e-5);
    }

    [Fact]
    public async Task A_running_experiment_claims_a_sign_only_once_the_anytime_interval_does()
    {
        var raster = Rasters.Random(40, 60, 8, seed: 1, rate: 0.3, sharedNoise: 1);
        var inputs = await raster.ToRecording().InputsByRepeatsAsync(new() { Methods = Methods.Decoder });
        static bool HasSign(Answer of) =>
            of.Summary.StartsWith("Correlations cost", StringComparison.Ordinal)
            || of.Summary.StartsWith("Correlations add", StringComparison.Ordinal);
        HashSet<(bool Running, bool Finished)> seen = [];

        for (var repeats = 10; repeats <= 60 && !seen.Contains((true, true)); repeats++)
        {
            var (running, finished) = (
                new Evaluator().Estimate(inputs[repeats], Kind.Answer).Answer!,
                new Evaluator().Estimate(inputs[repeats] with { Finished = true }, Kind.Answer).Answer!
            );
            Assert.Equal(
                (running.Anytime!.NoiseSynergy.ExcludesZero, running.NoiseSynergy.ExcludesZero),
                (HasSign(running), HasSign(finished))
            );
            seen.Add((HasSign(running), HasSign(finished)));
        }

        Assert.Superset(new HashSet<(bool, bool)> { (false, true), (true, true) }, seen);
    }

    [Fact]
    public async Task So_does_a_comparison_of_its_epochs()
    {
        Raster Shown(double rate) => Rasters.Random(40, 24, 8, seed: 1, rate);
        var analysis = new Analysis
        {
            Methods = Methods.Decoder,
            Epochs = [Epoch.Parse("a=1-12")!, Epoch.Parse("b=13-")!],
        };
        HashSet<(bool Running, bool Finished)> seen = [];

        for (var rate = 0.2; rate < 0.4 && !seen.Contains((true, true)); rate += 0.02)
        {
            var (earlier, later) = (Shown(0.2), Shown(rate));
            var raster = Raster.Create(40, 24, 8, (bin, repeat, unit) =>
                (repeat < 12 ? earlier : later)[bin, repeat, unit]
            );
            var (input, evaluator) = ((await raster.ToRecording().InputsByRepeatsAsync(analysis))[24], new Evaluator());
            var (running, finished) = (
                evaluator.Compute(input, Kind.Comparisons).Comparisons[0],
                evaluator.Compute(input with { Finished = true }).Comparisons[0]
            );
            static bool Rose(Comparison of) => of.Summary.StartsWith("The information rose", StringComparison.Ordinal);
            Assert.Equal(
                (running.Anytime!.Information.Low > 0, running.Information!.Low > 0),
                (Rose(running), Rose(finished))
            );
            Assert.Matches("more repeats a side$|^No practical", finished.Forecast!.Needed);
            seen.Add((Rose(running), Rose(finished)));
        }

        Assert.Superset(new HashSet<(bool, bool)> { (false, true), (true, true) }, seen);
    }
}
