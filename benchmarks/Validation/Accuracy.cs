using System.CommandLine;
using NoiseSynergy.Estimators;
using NoiseSynergy.Simulation.Populations;

namespace NoiseSynergy.Benchmarks.Validation;

/// <summary>Every method's mean values, on populations whose truth is known.</summary>
internal static class Accuracy
{
    private static readonly EstimatorOptions ForResummed = new() { Methods = Methods.Resummed, Halves = false };
    private static readonly EstimatorOptions ForChain = new() { Methods = Methods.Chain, Intervals = false };

    public static Command Command() =>
        Runs.Command(
            "accuracy",
            "Errors of every method. Exits with 1 if the answer misses its bar.",
            Bar.Seeds,
            Print
        );

    private static int Print(Runs runs)
    {
        string[] methods = ["Answer", "Resummed", "Chain"];
        Markdown.Header([
            "Population",
            "True information",
            .. methods,
            "True synergy",
            .. methods,
            "Meets the bar",
            "`HOLDS`",
        ]);
        var (misses, holding) = (0, new List<(Run Run, Estimate Estimate)>());
        var all = runs.All(repeats: null).Chunk(runs.Seeds.Length).ToArray();
        foreach (var (population, own) in runs.Populations.Zip(all))
        {
            Estimate[] estimates = [.. own.Zip(runs.Seeds, (run, seed) => WithOthers(run, population, seed))];
            IEnumerable<string> Means(Quantity quantity, string plus) =>
                new Func<Estimate, MethodEstimate?>[] { of => of.Decoder, of => of.Resummed, of => of.Chain }
                    .Select(read => estimates.Average(estimate => quantity.Of(read(estimate)).Value))
                    .Prepend(own.Average(quantity.True))
                    .Select(mean => Markdown.Number(mean, $"{plus}0.000;−0.000;0.000"));
            var missed = Bar.AccuracyMisses(own);
            misses += missed.Length;
            holding.AddRange(own.Zip(estimates).Where(pair => pair.Second.Verdict == Verdict.Holds));
            Markdown.Row([
                $"`{population.Name}`",
                .. Means(Quantity.Information, ""),
                .. Means(Quantity.Synergy, "+"),
                Bar.Judged(missed),
                $"{estimates.Count(estimate => estimate.Verdict == Verdict.Holds)} of {own.Length}",
            ]);
        }

        Run[] every = [.. all.SelectMany(own => own)];
        double Worst(Quantity quantity) =>
            holding.Select(pair => Math.Abs(quantity.Error(pair.Run, pair.Estimate.Resummed))).DefaultIfEmpty().Max();
        Console.WriteLine(
            $"\nA resummed estimate that holds was off by at most {Worst(Quantity.Information):0.000} in the "
                + $"information and {Worst(Quantity.Synergy):0.000} in the synergy."
        );
        Console.WriteLine(
            $"Nothing drifts here. The slow synergy excludes zero in "
                + $"{every.Count(run => run.ToEstimate().SlowSynergy!.ExcludesZero)} of {every.Length} runs, "
                + $"and is warned of in {every.Count(run => run.ToEstimate().Answer!.Drifts)}."
        );
        return misses == 0 ? 0 : 1;
    }

    private static Estimate WithOthers(Run run, Population population, int seed)
    {
        var raster = population.Sample(run.Repeats, seed);
        return run.ToEstimate(Estimator.Estimate(raster, ForResummed)) with
        {
            Chain = Estimator.Estimate(raster, ForChain).Chain,
        };
    }
}
