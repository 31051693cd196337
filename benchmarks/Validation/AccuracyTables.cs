using NoiseSynergy.Estimators;

namespace NoiseSynergy.Benchmarks.Validation;

/// <summary>Prints the tables of the validation page, and counts the rows that miss the bar.</summary>
internal sealed class AccuracyTables
{
    private static readonly (string Name, Func<Run, MethodEstimate?> Read)[] Compared =
    [
        ("Answer", run => run.Answer),
        ("Decoder", run => run.Estimate.Decoder),
        ("Resummed", run => run.Estimate.Resummed),
        ("Chain", run => run.Estimate.Chain),
    ];

    public int Misses { get; private set; }

    public static void ValuesHeader()
    {
        var methods = Compared.Select(method => method.Name).ToArray();
        Markdown.Header([
            "Population",
            "True information",
            .. methods,
            "True synergy",
            .. methods,
            "Meets the bar",
            "`HOLDS`",
        ]);
    }

    public static void IntervalsHeader(string first) =>
        Markdown.Header(
            first,
            "Repeats",
            "Runs",
            "Information covered",
            "Synergy covered",
            "Information half-width / RMSE",
            "Synergy half-width / RMSE",
            "Wrong signs",
            "Floor above truth",
            "Meets the bar"
        );

    /// <summary>
    /// How far the resummed values of single runs are off when they hold, and how exact the truths are.
    /// </summary>
    public static void Notes(IReadOnlyList<Run> runs)
    {
        Run[] holding = [.. runs.Where(Holds)];
        Console.WriteLine($"\nThe resummed values hold in {holding.Length} of {runs.Count} runs.");
        foreach (var quantity in Quantity.Both)
        {
            if (holding.MaxBy(run => Math.Abs(quantity.Error(run, run.Estimate.Resummed))) is { } worst)
            {
                Console.WriteLine(
                    $"The worst {quantity.Name} that holds is {quantity.Of(worst.Estimate.Resummed).Value:0.000} for "
                        + $"a true {quantity.True(worst):0.000} (`{worst.Population}`, "
                        + $"{worst.Estimate.Repeats} repeats)."
                );
            }
        }

        var worstSlow = runs.MaxBy(run => Math.Abs(run.Estimate.SlowSynergy!.Value))!;
        Console.WriteLine(
            $"Nothing drifts here. The slow synergy excludes zero in "
                + $"{runs.Count(run => run.Estimate.SlowSynergy!.ExcludesZero)} runs, "
                + $"and is warned of in {runs.Count(run => run.Estimate.Answer!.Drifts)}. The largest is "
                + $"{worstSlow.Estimate.SlowSynergy!.Value:0.000} (`{worstSlow.Population}`)."
        );
        Console.WriteLine(
            $"The truths' standard errors are at most {runs.Max(run => run.Truth.InformationError):0.0000} in the "
                + $"information and {runs.Max(run => run.Truth.SynergyError):0.0000} in the synergy."
        );
    }

    public void Values(IReadOnlyList<Run> runs)
    {
        IEnumerable<string> Means(Quantity quantity, string format) =>
            Compared
                .Select(method => runs.Average(run => quantity.Of(method.Read(run)).Value))
                .Prepend(runs.Average(quantity.True))
                .Select(mean => Number(mean, format));
        Markdown.Row([
            $"`{runs[0].Population}`",
            .. Means(Quantity.Information, "0.000;−0.000;0.000"),
            .. Means(Quantity.Synergy, "+0.000;−0.000;0.000"),
            Judge(Bar.AccuracyMisses(runs)),
            $"{runs.Count(Holds)} of {runs.Count}",
        ]);
    }

    public void Intervals(IReadOnlyList<Run> runs) =>
        Intervals($"`{runs[0].Population}`", $"{runs[0].Estimate.Repeats}", runs, Bar.IntervalMisses(runs));

    /// <summary>Its widths are those of the population where they are greatest.</summary>
    public void Total(string name, string repeats, IReadOnlyList<Run> runs) =>
        Intervals(name, repeats, runs, Bar.OverallMisses(runs));

    private static bool Holds(Run run) => run.Estimate.Verdict == Verdict.Holds;

    private static string Number(double value, string format) =>
        double.IsNaN(value) ? "none" : value.ToString(format, System.Globalization.CultureInfo.InvariantCulture);

    private void Intervals(string name, string repeats, IReadOnlyList<Run> runs, string[] misses)
    {
        Run[][] populations = [.. runs.GroupBy(run => run.Population, (_, group) => group.ToArray())];
        var bound = populations.Length > 1 ? "≤ " : "";
        string Count(Func<Run, bool> fault) => $"{runs.Count(fault)} ({runs.Count(fault) / (double)runs.Count:0.#%})";
        Markdown.Row([
            name,
            repeats,
            $"{runs.Count}",
            .. Quantity.Both.Select(quantity => Number(quantity.Coverage(runs), "0.#%")),
            .. Quantity.Both.Select(quantity => bound + Number(populations.Max(quantity.Width), "0.0")),
            Count(Bar.ClaimsWrongSign),
            Count(Bar.HasFloorAboveTruth),
            Judge(misses),
        ]);
    }

    private string Judge(string[] misses)
    {
        Misses += misses.Length == 0 ? 0 : 1;
        return misses.Length == 0 ? "yes" : $"**no**: {string.Join(", ", misses)}";
    }
}
