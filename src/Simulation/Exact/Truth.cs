using MathNet.Numerics.Statistics;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Simulation.Exact;

/// <summary>A model's values in bits per bin, as Monte Carlo means of exact likelihood ratios.</summary>
/// <param name="Information">The mean of log P(n|s) / P(n), with every bin an equally likely s.</param>
/// <param name="NoiseSynergy">That, less the same for independent units. Exactly 0 if they are independent.</param>
/// <param name="InformationError">The standard error of the information.</param>
/// <param name="SynergyError">The standard error of the synergy.</param>
internal sealed record Truth(double Information, double NoiseSynergy, double InformationError, double SynergyError)
{
    public const double DefaultError = 0.004;

    // A batch is this many responses to one bin.
    private const int BatchSize = 32;

    // Enough to estimate the standard error from.
    private const int FewestBatches = 256;

    /// <summary>Adds a batch for every bin until both standard errors are below <paramref name="error"/>.</summary>
    public static Truth Of(ResponseModel model, double error = DefaultError)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(error);
        var observer = new IdealObserver(model);
        var independent = model.HasIndependentUnits ? null : new IdealObserver(model.WithIndependentUnits());
        RunningStatistics[] PerBin() => [.. Enumerable.Range(0, model.Bins).Select(_ => new RunningStatistics())];
        var (information, synergy) = (PerBin(), PerBin());
        for (var round = 1; ; round++)
        {
            Workers.Default.For(model.Bins, bin =>
            {
                // Both terms use the same numbers, so much of their noise cancels in the synergy.
                var uniforms = LatinHypercube(model.Uniforms, new SplitMix(round, bin));
                var bits = observer.MeanInformation(bin, uniforms);
                information[bin].Push(bits);
                synergy[bin].Push(bits - independent?.MeanInformation(bin, uniforms) ?? 0);
            });
            var truth = new Truth(Mean(information), Mean(synergy), Error(information), Error(synergy));
            var measured = (round - 1) * model.Bins >= FewestBatches;
            if (measured && Math.Max(truth.InformationError, truth.SynergyError) < error)
            {
                return truth;
            }

            if (!double.IsFinite(truth.Information))
            {
                throw new ArgumentException("The model's probabilities must be from 0 to 1.", nameof(model));
            }
        }
    }

    private static double Mean(RunningStatistics[] bins) => bins.Average(bin => bin.Mean);

    private static double Error(RunningStatistics[] bins) =>
        Math.Sqrt(bins.Sum(bin => bin.Variance / bin.Count)) / bins.Length;

    // Each column has one number in each of equal slices of [0, 1), so a unit fires almost exactly its share of a
    // batch.
    private static double[][] LatinHypercube(int columns, SplitMix random)
    {
        double[][] rows = [.. Enumerable.Range(0, BatchSize).Select(_ => new double[columns])];
        for (var column = 0; column < columns; column++)
        {
            var slices = random.Permutation(BatchSize);
            for (var row = 0; row < BatchSize; row++)
            {
                rows[row][column] = (slices[row] + random.NextDouble()) / BatchSize;
            }
        }

        return rows;
    }
}
