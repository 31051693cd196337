using System.Numerics;
using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Estimators.Decoding;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Tests.Estimators;

/// <summary>Every slope and curvature that a fit follows, against central differences of its objective.</summary>
public sealed class GradientTests
{
    private const int Units = 6;

    private static readonly Workers Workers = Workers.Default;

    public static TheoryData<bool> Counts => [false, true];

    [Theory]
    [MemberData(nameof(Counts))]
    public void A_rate_and_a_variance_are_the_derivatives_of_the_chance_of_silence(bool counts)
    {
        var law = new FiringLaw(counts);
        Assert.All([-3f, -0.5f, 1.5f], at =>
        {
            AssertClose(-Slope(step => law.Silence(new(at + (float)step))[0]), law.Rate(new(at))[0]);
            AssertClose(
                Slope(step => law.Rate(new(at + (float)step))[0]),
                law.Variance(law.Rate(new Vector<float>(at)))[0]
            );
        });
    }

    // With 300 bins there are two blocks.
    [Theory]
    [InlineData(false, 20)]
    [InlineData(true, 20)]
    [InlineData(false, 300)]
    public void Every_weight_of_the_correction_has_its_gradient(bool counts, int bins)
    {
        var (split, network) = Start(counts, bins, repeats: 10);
        var training = new CorrectionTraining(split, network, new(network, split.Noise, Workers), Parts.All, Workers);
        var random = new Random(1);
        foreach (var values in training.Weights.Select(weights => weights.Values))
        {
            for (var cell = 0; cell < values.Rows * values.Columns; cell++)
            {
                values[cell / values.Columns][cell % values.Columns] += (random.NextSingle() - 0.5f) / 10;
            }
        }

        training.AddGradient(split.Training.Repeats(0));
        float[][] gradients = [.. training.Weights.Select(weights => weights.Gradient.All.ToArray())];

        foreach (var (weights, gradient) in training.Weights.Zip(gradients))
        {
            // Each part of the direction has its gradient's sign, so that none can cancel another's error.
            float[] start = [.. weights.Values.All],
                direction = [.. gradient.Select(slope => Math.Sign(slope) * random.NextSingle())];
            var length = MathF.Sqrt(direction.Sum(part => part * part));
            double Loss(double step)
            {
                start
                    .Zip(direction, (from, along) => from + (float)step * along / length)
                    .ToArray()
                    .CopyTo(weights.Values.All);
                return training.AddGradient(split.Training.Repeats(0));
            }

            // A longer step would cross the kinks of the hidden units.
            AssertClose(
                Slope(Loss, 0.001),
                gradient.Zip(direction, (slope, along) => (double)slope * along / length).Sum()
            );
            start.CopyTo(weights.Values.All);
        }
    }

    [Theory]
    [MemberData(nameof(Counts))]
    public void Couplings_have_those_of_the_likelihood_at_the_best_intercepts(bool counts)
    {
        var raster = Sample(counts, bins: 10, repeats: 200);
        var trials = new Trials(new(raster), [.. Enumerable.Repeat(1f, Units)]);
        double Mean(double logOdds) => counts ? Math.Exp(logOdds) : 1 / (1 + Math.Exp(-logOdds));
        double OfBin(int bin, double[] couplings)
        {
            var repeats = Enumerable
                .Range(0, raster.Repeats)
                .Select(r =>
                    (
                        Own: raster.Spikes(bin, r, 0),
                        Drive: couplings
                            .Select((weight, p) => weight * Math.Log2(1 + raster.Spikes(bin, r, p + 1)))
                            .Sum()
                    )
                )
                .ToArray();
            var best = MathNet.Numerics.RootFinding.Brent.FindRoot(
                field => repeats.Sum(at => at.Own - Mean(field + at.Drive)),
                -20,
                10
            );
            return repeats.Sum(at =>
                at.Own * (best + at.Drive)
                - (counts ? Math.Exp(best + at.Drive) : Math.Log(1 + Math.Exp(best + at.Drive)))
            );
        }

        double[] from = [1.2, -0.7];
        var derivatives = new ParentRegression(trials, trials.ByUnit()).Derivatives(
            0,
            [(1, 1.2f), (2, -0.7f)],
            fresh: true
        );

        AssertDerivatives(derivatives, from, couplings =>
            Enumerable.Range(0, raster.Bins).Sum(bin => OfBin(bin, couplings))
        );
    }

    [Theory]
    [MemberData(nameof(Counts))]
    public void A_hidden_state_has_those_of_its_counts(bool counts)
    {
        var (split, network) = Start(counts, bins: 20, repeats: 10);
        var regressors = new StateRegressors(network, new BinFeatures(network, split.Noise, Workers).Of(network));
        var state = new StateRates(regressors, split.Noise, level: 1, new(1));
        split.Training.Counts.All.CopyTo(state.Counts.All);
        state.Counts[Units][..20].Fill(8);
        var (slope, curvature) = (new double[regressors.Count], new double[GaussianBelief.At(regressors.Count, 0)]);
        double Likelihood(double[] weights)
        {
            float[] fields = [.. regressors.State([weights]).Fields[0][..20]];
            return fields
                .Select(
                    (field, bin) =>
                        state.Counts[0][bin] * (double)field
                        - 8 * (counts ? Math.Exp(field) : Math.Log(1 + Math.Exp(field)))
                )
                .Sum();
        }

        state.Derivatives(0, slope, curvature);

        AssertDerivatives((slope, curvature), state.Weights[0], Likelihood);
    }

    [Theory]
    [MemberData(nameof(Counts))]
    public void The_pool_has_those_of_its_score(bool counts)
    {
        var (split, network) = Start(counts, bins: 20, repeats: 10);
        var (trials, other) = (split.HeldOut, Start(counts, bins: 20, repeats: 15).Network);
        double Score(double[] weights) =>
            trials.Alike.All.Sum(at =>
            {
                double[] logs =
                [
                    .. Enumerable
                        .Range(0, trials.Bins)
                        .Select(bin =>
                            weights[0] * network.LogLikelihood(trials[at.Trial], bin)
                            + weights[1] * other.LogLikelihood(trials[at.Trial], bin)
                        ),
                ];
                return -Math.Log(logs.Sum(log => Math.Exp(log - logs[at.Bin])));
            });

        var derivatives = PooledDecoder.Derivatives(
            [new(network, 0.2), new(other, 0.1)],
            trials,
            trials.Alike.All,
            [.. Enumerable.Repeat(1f, trials.Bins)]
        );

        AssertDerivatives(derivatives, [0.2, 0.1], Score);
    }

    private static Raster Sample(bool counts, int bins, int repeats)
    {
        var layers = Rasters.Random(bins, 4 * repeats, Units, seed: 1, rate: 0.3, sharedNoise: 1);
        int Spikes(int bin, int repeat, int unit) =>
            Enumerable.Range(4 * repeat, 4).Sum(r => layers.Spikes(bin, r, unit));
        return counts
            ? Raster.CreateCounts(bins, repeats, Units, (bin, repeat, unit) =>
                Spikes(bin, repeat, unit) + (repeat % 5 == unit % 5 ? 1 : 0)
            )
            : Raster.Create(bins, repeats, Units, (bin, repeat, unit) =>
                layers[bin, repeat, unit] || repeat % 7 == unit
            );
    }

    private static (Split Split, Network Network) Start(bool counts, int bins, int repeats)
    {
        var split = new Split(new Responses(Sample(counts, bins, repeats)), 0, null, Workers);
        return (
            split,
            new(RateModel.Fit(split.Training, grouped: false, Workers).Draw(0, Workers), split.Training.Law)
        );
    }

    private static void AssertDerivatives(
        (double[] Slope, double[] Curvature) found,
        double[] at,
        Func<double[], double> objective
    )
    {
        const double Step = 0.03;

        double Moved(int a, double first, int b = 0, double second = 0) =>
            objective([.. at.Select((value, i) => value + (i == a ? first : 0) + (i == b ? second : 0))]);
        for (var a = 0; a < at.Length; a++)
        {
            Assert.Equal(Slope(step => Moved(a, step)), found.Slope[a], 0.01 * found.Slope.Max(Math.Abs));
            for (var b = 0; b <= a; b++)
            {
                var expected = -Slope(first => Slope(second => Moved(a, first, b, second), Step), Step);
                Assert.Equal(expected, found.Curvature[GaussianBelief.At(a, b)], 0.02 * found.Curvature.Max());
            }
        }
    }

    private static double Slope(Func<double, double> along, double step = 0.01) =>
        (along(step) - along(-step)) / (2 * step);

    private static void AssertClose(double expected, double found)
    {
        Assert.NotEqual(0, found);
        Assert.Equal(expected, found, 0.02 * Math.Abs(expected));
    }
}
