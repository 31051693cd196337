using System.Diagnostics;
using NoiseSynergy.Estimators;

namespace NoiseSynergy.Benchmarks.Speed;

/// <summary>Times functions, estimates and programs, in seconds.</summary>
internal static class Timing
{
    public static (T Result, double Seconds) Of<T>(Func<T> compute)
    {
        var watch = Stopwatch.StartNew();
        return (compute(), watch.Elapsed.TotalSeconds);
    }

    /// <summary>The median of the later half of as many runs as fit in three seconds.</summary>
    public static double Warm(Raster[] rasters, EstimatorOptions options)
    {
        List<double> runs = [];
        while (runs.Sum() < 3)
        {
            runs.Add(Of(() => Estimator.Estimate(rasters, options)).Seconds);
        }

        return runs.Skip(runs.Count / 2).Percentile(0.5);
    }

    /// <summary>A program with its arguments, from start to exit.</summary>
    public static async Task<(string Output, double Seconds)> RunAsync(string[] command)
    {
        var watch = Stopwatch.StartNew();
        using var process = Process.Start(
            new ProcessStartInfo(command[0], command[1..])
            {
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            }
        )!;
        var (output, error) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        await process.WaitForExitAsync();
        return process.ExitCode == 0
            ? (await output, watch.Elapsed.TotalSeconds)
            : throw new InvalidOperationException($"{command[0]} failed: {await error}");
    }
}
