using System.Diagnostics;
using NoiseSynergy.Estimators;
using NoiseSynergy.Simulation.Exact;
using NoiseSynergy.Simulation.Populations;

namespace NoiseSynergy.Benchmarks.Validation;

/// <summary>The estimate from one recording of a population, beside the truth and the time it took.</summary>
internal sealed record Run(string Population, int Seed, Truth Truth, Estimate Estimate, double Seconds)
{
    private static readonly EstimatorOptions ForAnswer = new()
    {
        Methods = Methods.Resummed | Methods.Decoder,
        Halves = false,
    };

    private static readonly EstimatorOptions ForChain = new() { Methods = Methods.Chain, Intervals = false };

    /// <summary>The answer as a pair of values like those of any method.</summary>
    public MethodEstimate? Answer =>
        Estimate.Answer is { } answer ? new(answer.Information, answer.NoiseSynergy) : null;

    /// <summary>The chain, if asked for, runs on its own and is not timed.</summary>
    public static Run Of(Population population, int seed, int repeats, Truth truth, bool withChain = false)
    {
        var raster = population.Sample(repeats, seed);
        var start = Stopwatch.GetTimestamp();
        var estimate = Estimator.Estimate(raster, ForAnswer);
        var seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
        var chain = withChain ? Estimator.Estimate(raster, ForChain).Chain : null;
        return new(population.Name, seed, truth, estimate with { Chain = chain }, seconds);
    }
}
