using System.CommandLine;
using NoiseSynergy.Cli.Options;
using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Estimators.Inference;
using NoiseSynergy.Estimators.Numerics;
using NoiseSynergy.Simulation.Populations;

namespace NoiseSynergy.Benchmarks.Validation;

/// <summary>What someone finds who looks at the answer after every repeat.</summary>
internal static class Looks
{
    private const int MostRepeats = 50;

    private static readonly EstimatorOptions Decoder = new() { Methods = Methods.Decoder };

    // Parts of populations, since each run takes 41 fits. The first three have no noise correlations.
    private static readonly (string Name, int Units, int Bins)[] Rows =
    [
        ("counts-independent-40", 40, 12),
        ("counts-independent-40", 10, 12),
        ("independent", 12, 40),
        ("counts-limited-40", 16, 12),
        ("moderate", 12, 40),
    ];

    public static Command Command()
    {
        var command = new Command("looks", "How often and how soon a sign is claimed, with a look after every repeat.");
        var count = OptionTypes.Whole("--seeds", "Runs of each row. [default: 24]", 1, 100_000).On(command);
        command.SetAction(given =>
        {
            Markdown.Header(
                "Population",
                "Units",
                "Bins",
                "Runs that claim a sign, by one look's interval",
                "By the anytime interval",
                "Median repeats until then"
            );
            foreach (var (name, units, bins) in Rows)
            {
                Raster Draw(int seed) =>
                    Catalogue
                        .Named(name)
                        .Sample(MostRepeats, seed)
                        .SelectUnits([.. Enumerable.Range(0, units)])
                        .SelectBins([.. Enumerable.Range(0, bins)]);
                var runs = Enumerable
                    .Range(1, given.GetValue(count) ?? 24)
                    .AsParallel()
                    .Select(Draw)
                    .Select(FirstClaims)
                    .ToArray();
                string Share(Func<(int? Once, int? Anytime), int?> first) =>
                    $"{runs.Count(run => first(run) is not null)} of {runs.Length}";
                string Median(Func<(int? Once, int? Anytime), int?> first) =>
                    runs.Select(first).OrderBy(repeats => repeats ?? int.MaxValue).ElementAt(runs.Length / 2)
                        is { } repeats
                        ? $"{repeats}"
                        : $"over {MostRepeats}";
                Markdown.Row(
                    $"`{name}`",
                    $"{units}",
                    $"{bins}",
                    Share(run => run.Once),
                    Share(run => run.Anytime),
                    $"{Median(run => run.Once)} and {Median(run => run.Anytime)}"
                );
            }
        });
        return command;
    }

    /// <summary>
    /// The repeats after which each interval first claims a sign, if it ever does. Fits go on as live.
    /// </summary>
    public static (int? Once, int? Anytime) FirstClaims(Raster raster)
    {
        (int? Once, int? Anytime) first = default;
        CarriedAnswer? kept = null;
        for (var repeats = VerdictRules.FewestRepeats; repeats <= raster.Repeats && first.Anytime is null; repeats++)
        {
            var responses = new Responses(raster.SelectRepeats([.. Enumerable.Range(0, repeats)]));
            (var estimate, kept) = Estimator.GoingOn(responses, Decoder, kept, Workers.Default);
            var answer = estimate.Answer!;
            int? If(Answer of) => of.Claim is Claim.Help or Claim.Hurt ? repeats : null;
            first = (first.Once ?? If(answer), If(answer.WhileRunning()));
        }

        return first;
    }
}
