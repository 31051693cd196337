using System.CommandLine;
using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Chain;
using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Estimators.Numerics;
using NoiseSynergy.Estimators.Resummed;

namespace NoiseSynergy.Benchmarks.Speed;

/// <summary>The steps of an estimate, each once and on one core, for 1,000 bins and 64 repeats.</summary>
[MemoryDiagnoser(displayGenColumns: false)]
public class Kernels
{
    private readonly Workers workers = new(new(1));
    private Responses responses = null!;
    private Moments moments = null!;

    /// <summary>The size of the population.</summary>
    [Params(64, 256, 1024)]
    public int Units { get; set; }

    private Raster Raster => responses.Rasters[0];

    /// <summary>Makes the data.</summary>
    [GlobalSetup]
    public void SetUp()
    {
        responses = new(SpeedCommand.Sample(Units));
        moments = new(responses, workers);
    }

    /// <summary>The noise entropy's pair terms.</summary>
    [Benchmark]
    public double PairTerms() => NoisePairs.Sum(Raster, new(Raster.Repeats, 0.125), workers).Pairs;

    /// <summary>The noise entropy's Gaussian term.</summary>
    [Benchmark]
    public object Determinants() => NoiseDeterminants.Of(Raster, 0.125, workers);

    /// <summary>One shuffle.</summary>
    [Benchmark]
    public object Shuffle() => responses.Shuffled(0, workers);

    /// <summary>The sums of k and of products of c.</summary>
    [Benchmark]
    public object Moments() => new Moments(responses, workers);

    /// <summary>One expansion of a total entropy.</summary>
    [Benchmark]
    public double TotalTerms() => TotalEntropy.Terms(moments.Means, moments.Total(), workers).Gaussian;

    /// <summary>The chain estimate with one shuffle.</summary>
    [Benchmark]
    public double Chain() => ChainEstimator.Estimate(responses, moments, 1, workers).Information;

    internal static Command Command()
    {
        var command = new Command("kernels", "Time each step of an estimate with BenchmarkDotNet.");

        // In this process, which is optimised in every configuration, so that nothing has to be built again.
        var config = DefaultConfig.Instance.AddJob(Job.ShortRun.WithToolchain(InProcessEmitToolchain.Instance));
        command.SetAction(_ => BenchmarkRunner.Run<Kernels>(config).HasCriticalValidationErrors ? 1 : 0);
        return command;
    }
}
