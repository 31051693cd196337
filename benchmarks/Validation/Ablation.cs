using System.CommandLine;
using NoiseSynergy.Estimators.Decoding;

namespace NoiseSynergy.Benchmarks.Validation;

/// <summary>What is lost without each member, correction and allowance of the answer.</summary>
internal static class Ablation
{
    public static Command Command() =>
        Runs.Command("ablate", "Switches off each member, correction and allowance of the answer in turn.", 1, Print);

    private static int Print(Runs runs)
    {
        Markdown.Header("Without", "RMSE of information", "Of synergy", "Covered", "Most added error", "There");
        Run[] usual = runs.All(repeats: null),
            both = [.. usual, .. runs.All(Bar.FewRepeats)];
        Row("Nothing", usual, usual);
        foreach (var part in Enum.GetValues<Parts>().Where(part => int.IsPow2((int)part)))
        {
            Row($"`{part}`", usual, runs.All(repeats: null, Parts.All & ~part));
        }

        // These need no new fit, and matter most with few repeats.
        Row($"Nothing, with {Bar.FewRepeats} repeats too", both, both);
        Row(
            $"`{nameof(DecoderFindings.Optimism)}`",
            both,
            [
                .. both.Select(run =>
                    (run with { Findings = run.Findings with { Optimism = 0 } }).Under(DecoderSettings.Default)
                ),
            ]
        );
        foreach (var (off, coefficient) in Calibration.Coefficients.Index())
        {
            var settings = Calibration.With(
                Calibration.ValuesOf(DecoderSettings.Default).Select((value, i) => i == off ? 0 : value)
            );
            Row($"`{coefficient.Name}`", both, [.. both.Select(run => run.Under(settings))]);
        }

        return 0;
    }

    private static void Row(string name, Run[] with, Run[] without)
    {
        var (added, where) = (
            from pair in with.Zip(without)
            from quantity in Quantity.Both
            select (
                Math.Abs(quantity.Error(pair.Second, pair.Second.Answer))
                    - Math.Abs(quantity.Error(pair.First, pair.First.Answer)),
                pair.First.Population
            )
        ).Max();
        Markdown.Row([
            name,
            .. Quantity.Both.Select(quantity => $"{quantity.RootMeanSquareError(without):0.000}"),
            Markdown.Number(Quantity.Both.Average(quantity => quantity.Coverage(without)), "0.0%"),
            .. added > 0 ? new[] { $"{added:0.000}", $"`{where}`" } : ["", ""],
        ]);
    }
}
