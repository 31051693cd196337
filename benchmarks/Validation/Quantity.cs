using MathNet.Numerics.Statistics;
using NoiseSynergy.Estimators;
using NoiseSynergy.Simulation.Exact;

namespace NoiseSynergy.Benchmarks.Validation;

/// <summary>
/// Scores the information or the synergy of runs. A missing value or interval is NaN, which meets no bar. The mean
/// answer may be off by <paramref name="share"/> of the truth, or by <paramref name="bits"/> if that is more.
/// </summary>
internal sealed class Quantity(
    string name,
    Func<Truth, double> truth,
    Func<MethodEstimate, Measurement> read,
    double share,
    double bits
)
{
    public static Quantity Information { get; } =
        new("information", truth => truth.Information, method => method.Information, share: 0.05, bits: 0.03);

    public static Quantity Synergy { get; } =
        new("synergy", truth => truth.NoiseSynergy, method => method.NoiseSynergy, share: 0.1, bits: 0.03);

    public static IReadOnlyList<Quantity> Both { get; } = [Information, Synergy];

    public string Name => name;

    public double True(Run run) => truth(run.Truth);

    public Measurement Of(MethodEstimate? method) => method is null ? new(double.NaN) : read(method);

    public double Error(Run run, MethodEstimate? method) => Of(method).Value - True(run);

    public bool IsAccurate(IReadOnlyList<Run> runs) =>
        Math.Abs(runs.Average(run => Error(run, run.Answer))) <= Math.Max(bits, share * Math.Abs(runs.Average(True)));

    public double Coverage(IReadOnlyList<Run> runs) =>
        runs.Count(run => Of(run.Answer).Low <= True(run) && True(run) <= Of(run.Answer).High) / (double)runs.Count;

    public double RootMeanSquareError(IEnumerable<Run> runs) =>
        Math.Sqrt(runs.Average(run => Math.Pow(Error(run, run.Answer), 2)));

    /// <summary>The answer's mean half-width over its root mean square error, in the median population.</summary>
    public double Width(IReadOnlyList<Run> runs) =>
        runs.GroupBy(run => run.Population)
            .Select(own =>
                own.Average(run => Of(run.Answer).HalfWidth ?? double.NaN) is var half && half == 0
                    ? 0
                    : half / RootMeanSquareError(own)
            )
            .Median();
}
