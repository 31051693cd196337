using System.CommandLine;
using System.Reflection;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;
using NoiseSynergy.Estimators.Decoding;

namespace NoiseSynergy.Benchmarks.Validation;

/// <summary>
/// Fits the coefficients of the answer's intervals, and tries them on families that they were not fitted to.
/// </summary>
internal static class Calibration
{
    // Of the runs that they are fitted to. New mechanisms are harder than those, so it is above the 95% promised.
    private const double Coverage = 0.975;

    // The half-width of a 95% interval, in standard deviations.
    private const double Sigmas = 1.96;

    /// <summary>The fitted ones. The first corrects the values, and the others are allowances.</summary>
    public static PropertyInfo[] Coefficients { get; } =
        typeof(DecoderSettings).GetProperties(BindingFlags.Public | BindingFlags.Instance);

    public static Command Command() =>
        Runs.Command(
            "calibrate",
            "Refits the answer's coefficients, and gives the coverage of each family with that family left out. "
                + "Exits with 1 if the bar is missed.",
            Bar.Seeds,
            Print
        );

    public static DecoderSettings With(IEnumerable<double> values)
    {
        var settings = new DecoderSettings();
        foreach (var (coefficient, value) in Coefficients.Zip(values))
        {
            coefficient.SetValue(settings, Math.Abs(value));
        }

        return settings;
    }

    public static double[] ValuesOf(DecoderSettings settings) =>
        Array.ConvertAll(Coefficients, coefficient => (double)coefficient.GetValue(settings)!);

    /// <summary>
    /// By maximum likelihood, with each interval as a normal distribution that has its own width on either side. All
    /// allowances are then scaled together until enough runs are covered.
    /// </summary>
    public static DecoderSettings Fit(IReadOnlyList<Run> runs)
    {
        var intervals = runs.Select(run => (run.Truth, Of: new DecoderIntervals(run.Findings))).ToArray();
        static double Surprise(Reach found, double bits, double errorOfTruth)
        {
            double Deviation(double reach) => double.Hypot(reach / Sigmas, errorOfTruth * Constants.Ln2);
            var (error, below, above) = (
                bits * Constants.Ln2 - found.Value,
                Deviation(found.Below),
                Deviation(found.Above)
            );
            return Math.Log(below + above) + Math.Pow(error / (error < 0 ? below : above), 2) / 2;
        }

        var loss = ObjectiveFunction.Value(values =>
        {
            var settings = With(values);
            return intervals.Average(run =>
                run.Of with { Fitted = settings } is var of
                    ? Surprise(of.Information, run.Truth.Information, run.Truth.InformationError)
                        + Surprise(of.Synergy, run.Truth.NoiseSynergy, run.Truth.SynergyError)
                    : 0
            );
        });

        // A simplex can stall, and one that starts again from there does not.
        var best = CreateVector.Dense(Coefficients.Length, 0.5);
        for (var start = 0; start < 3; start++)
        {
            best = NelderMeadSimplex.Minimum(loss, best, best / 2 + 0.05, 1e-7, 100_000).MinimizingPoint;
        }

        DecoderSettings Scaled(double factor) => With(best.Select((value, i) => i == 0 ? value : factor * value));
        bool Covers(DecoderSettings settings) =>
            runs.Select(run => run.Under(settings)).ToArray() is var under
            && Quantity.Both.Average(quantity => quantity.Coverage(under)) >= Coverage;
        var steps = Enumerable.Range(0, 200).Select(step => Scaled(Math.Pow(1.01, step)));
        return steps.First(Covers);
    }

    /// <summary>Each run, under the coefficients that the other families give.</summary>
    public static Run[] LeftOut(IReadOnlyList<Run> runs) =>
        [
            .. from family in runs.GroupBy(run => run.Family).AsParallel().AsOrdered()
            let fitted = Fit([.. runs.Where(run => run.Family != family.Key)])
            from run in family
            select run.Under(fitted),
        ];

    private static int Print(Runs runs)
    {
        Run[] all = [.. runs.All(repeats: null), .. runs.All(Bar.FewRepeats)];
        Markdown.Header("Coefficient", "Fitted to all", "In use");
        foreach (
            var (coefficient, fitted, used) in Coefficients.Zip(ValuesOf(Fit(all)), ValuesOf(DecoderSettings.Default))
        )
        {
            Markdown.Row(coefficient.Name, $"{fitted:G3}", $"{used:G3}");
        }

        Markdown.Header(
            "Family left out",
            "Repeats",
            "Runs",
            "Information covered",
            "Synergy covered",
            "Half-width / RMSE of information",
            "Of synergy",
            "Wrong signs",
            "Floor above truth",
            "Meets the bar"
        );
        var misses = 0;
        void Row(string family, Run[] own, string[] missed)
        {
            misses += missed.Length;
            Markdown.Row([
                family,
                own[0].Repeats == Bar.FewRepeats ? $"{Bar.FewRepeats}" : "default",
                $"{own.Length}",
                .. Quantity.Both.Select(quantity => Markdown.Number(quantity.Coverage(own), "0%")),
                .. Quantity.Both.Select(quantity => Markdown.Number(quantity.Width(own), "0.0")),
                $"{own.Count(Bar.ClaimsWrongSign)}",
                $"{own.Count(Bar.HasFloorAboveTruth)}",
                Bar.Judged(missed),
            ]);
        }

        var leftOut = LeftOut(all);
        foreach (var length in leftOut.GroupBy(run => run.Repeats == Bar.FewRepeats, (_, own) => own.ToArray()))
        {
            Row("**Each in turn**", length, [.. Bar.OverallMisses(length), .. Bar.WidthMisses(length)]);
        }

        foreach (
            var own in leftOut.GroupBy(run => (run.Family, run.Repeats == Bar.FewRepeats), (_, of) => of.ToArray())
        )
        {
            Row(own[0].Family, own, Bar.FamilyMisses(own));
        }

        return misses == 0 ? 0 : 1;
    }
}
