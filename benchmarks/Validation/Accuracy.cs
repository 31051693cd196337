using System.CommandLine;
using System.Text.Json.Nodes;
using NoiseSynergy.Cli.Options;
using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Numerics;
using NoiseSynergy.Simulation.Rings;

namespace NoiseSynergy.Benchmarks.Validation;

/// <summary>Both estimators and the verdict against populations whose answers are known.</summary>
internal static class Accuracy
{
    // The targets in docs/validation.md. The synergy's is a share of the truth, or a number of bits if that is more.
    private const double InformationTarget = 0.05;
    private const double SynergyTarget = 0.15;
    private const double SynergyTargetBits = 0.02;
    private const double HoldingTarget = 0.15;

    private const int Bins = 1000;

    private static readonly int[] Seeds = [1, 2, 3];

    public static Command Command()
    {
        var command = new Command(
            "accuracy",
            "Errors and verdicts on every scenario: 1,000 bins, mean of 3 seeds. Exits with 1 if a target is missed."
        );
        var repeats = OptionTypes.Whole("--repeats", "[default: 64]", 2).On(command);
        var folder = new Option<string>("--from")
        {
            Description = "Use another generator's data: a folder with NAME-SEED.npy and truth.json.",
        }.On(command);
        command.SetAction(given => Run(given.GetValue(repeats) ?? 64, given.GetValue(folder)));
        return command;
    }

    /// <summary>In bits per bin.</summary>
    public static (double Information, double Synergy) Truth(RingPopulation population)
    {
        var truth = RingTruth.Of(population, stimuli: 8000, rounds: 8, Workers.Default).InBits();
        return (truth.Information.Value, population is { Coupling: 0, SharedGain: 0 } ? 0 : truth.NoiseSynergy.Value);
    }

    private static int Run(int repeats, string? folder)
    {
        var given = folder is null
            ? null
            : JsonNode.Parse(File.ReadAllText(Path.Combine(folder, "truth.json")))!.AsObject();
        var (misses, worstHolding) = (0, 0.0);
        Markdown.Header(
            "Scenario",
            "True I",
            "Chain",
            "Resummed",
            "True synergy",
            "Chain",
            "Resummed",
            "Verdicts",
            "Chain on target"
        );
        foreach (var name in given?.Select(entry => entry.Key) ?? RingPopulation.Scenarios.Keys)
        {
            var (information, synergy) = given is null
                ? Truth(RingPopulation.Scenarios[name])
                : ((double)given[name]!["information"]!, (double)given[name]!["noiseSynergy"]!);
            Raster Sample(int seed) =>
                folder is null
                    ? RingPopulation.Scenarios[name].Sample(Bins, repeats, seed)
                    : RasterFiles.Load(Path.Combine(folder, $"{name}-{seed}.npy"), repeats);
            Estimate[] runs = [.. Seeds.Select(seed => Estimator.Estimate(Sample(seed)))];
            var error = runs.Average(run => run.Chain!.Information.Value) / information - 1;
            var chainSynergy = runs.Average(run => run.Chain!.NoiseSynergy.Value);
            var allowed = Math.Max(SynergyTargetBits, SynergyTarget * Math.Abs(synergy));
            var met = Math.Abs(error) <= InformationTarget && Math.Abs(chainSynergy - synergy) <= allowed;
            misses += met ? 0 : 1;
            worstHolding = runs.Where(run => run.Verdict == Verdict.Holds)
                .Select(run => Math.Abs(run.Resummed!.Information.Value / information - 1))
                .Append(worstHolding)
                .Max();
            Markdown.Row(
                name,
                $"{information:0.000}",
                $"{error:+0.0%;-0.0%;0.0%}",
                $"{runs.Average(run => run.Resummed?.Information.Value) / information - 1:+0.0%;-0.0%;0.0%}",
                $"{synergy:+0.000;-0.000;0}",
                $"{chainSynergy:+0.000;-0.000;0.000}",
                $"{runs.Average(run => run.Resummed?.NoiseSynergy.Value):+0.000;-0.000;0.000}",
                string.Join(", ", runs.CountBy(run => run.Verdict).Select(count => $"{count.Value} {count.Key}")),
                met ? "yes" : "**no**"
            );
        }

        Console.WriteLine($"\nLargest error of a resummed information that holds: {worstHolding:0.0%}");
        return misses == 0 && worstHolding <= HoldingTarget ? 0 : 1;
    }
}
