using System.CommandLine;
using MathNet.Numerics.Statistics;
using NoiseSynergy.Cli.Options;
using NoiseSynergy.Estimators;
using NoiseSynergy.Simulation.Rings;

namespace NoiseSynergy.Benchmarks.Validation;

/// <summary>How often the 95% intervals of the noise synergy contain the truth.</summary>
internal static class Coverage
{
    public static Command Command()
    {
        var command = new Command(
            "coverage",
            "Coverage of the synergy's intervals at 20 and 64 repeats of 1,000 bins. Each run has a new stimulus."
        );
        var runs = OptionTypes.Whole("--runs", "[default: 200]", 2).On(command);
        var scenarios = OptionTypes.List("--scenarios", "[default: independent]").On(command);
        command.SetAction(given =>
        {
            Markdown.Header(
                "Scenario",
                "Repeats",
                "Runs",
                "Resummed covers",
                "Chain covers",
                "Chain half-width / SD",
                "Holds",
                "Worst error that holds"
            );
            foreach (var name in given.GetList(scenarios) ?? ["independent"])
            {
                var truth = Accuracy.Truth(RingPopulation.Scenarios[name]);
                Run(name, truth, 20, given.GetValue(runs) ?? 200);
                Run(name, truth, 64, given.GetValue(runs) ?? 200);
            }
        });
        return command;
    }

    private static void Run(string name, (double Information, double Synergy) truth, int repeats, int count)
    {
        var samples = Enumerable
            .Range(1000, count)
            .Select(seed => RingPopulation.Scenarios[name].Sample(1000, repeats, seed));
        Estimate[] runs = [.. samples.Select(raster => Estimator.Estimate(raster))];
        bool HasTruth(Measurement? synergy) => synergy?.Low <= truth.Synergy && truth.Synergy <= synergy.High;
        string Covers(Func<Estimate, MethodEstimate?> method) =>
            $"{runs.Count(run => HasTruth(method(run)?.NoiseSynergy)) / (double)count:0.0%}";
        var halfWidth = runs.Average(run => run.Chain!.NoiseSynergy.HalfWidth);
        var scatter = runs.Select(run => run.Chain!.NoiseSynergy.Value).StandardDeviation();
        double Error(Estimate run) => Math.Abs(run.Resummed!.Information.Value / truth.Information - 1);
        Estimate[] holding = [.. runs.Where(run => run.Verdict == Verdict.Holds)];
        Markdown.Row(
            name,
            $"{repeats}",
            $"{count}",
            Covers(run => run.Resummed),
            Covers(run => run.Chain),
            $"{halfWidth / scatter:0.0}",
            $"{holding.Length / (double)count:0%}",
            holding.Length == 0 ? "" : $"{holding.Max(Error):0.0%}"
        );
    }
}
