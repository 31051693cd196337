using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Estimators.Diagnostics;
using NoiseSynergy.Streaming.Model;
using static System.FormattableString;

namespace NoiseSynergy.Streaming.Evaluation;

/// <summary>Warns of differences between repeats that are shared by units, and so pass for noise correlation.</summary>
internal static class RepeatWarnings
{
    private const int FewestRepeats = 6;
    private const int MostOfOneKind = 5;

    public static IEnumerable<Warning> Of(Selection selection) =>
        selection
            .Stimuli.Where(stimulus => stimulus.Repeats.Count >= FewestRepeats && selection.Units.Count > 0)
            .SelectMany(stimulus =>
                Of(selection, stimulus)
                    .Select(warning =>
                        warning with
                        {
                            Stimulus = stimulus.Stimulus,
                            Message =
                                selection.Input.Config.Stimuli.Count > 1
                                    ? $"In '{stimulus.Stimulus}': {warning.Message}"
                                    : warning.Message,
                        }
                    )
            )
            .GroupBy(warning => warning.Code)
            .SelectMany(kind => kind.Take(MostOfOneKind));

    private static IEnumerable<Warning> Of(Selection selection, SelectedRepeats stimulus)
    {
        double[] Population(SelectedRepeats of) =>
            [.. of.Repeats.Select(repeat => selection.Units.Sum(unit => (double)repeat.FiringOf(unit)))];
        if (RateChanges.Empty(Population(stimulus)) is [_, ..] empty)
        {
            yield return About(stimulus, empty, "empty_repeat", repeats =>
                $"Almost no spikes in {repeats}. If acquisition was interrupted, exclude that."
            );

            // They would show again as drift and as vanishing units.
            stimulus = stimulus.Where(index => !empty.Contains(index));
        }

        if (RateChanges.Drift(Population(stimulus), sigmas: 4.5, factor: 1.1) is { } drift)
        {
            yield return About(stimulus, [.. Enumerable.Range(drift.First, drift.Count)], "drift", repeats =>
                $"Firing is {100 * Math.Abs(drift.Ratio - 1):0}% {(drift.Ratio > 1 ? "higher" : "lower")} "
                + $"in {repeats} than in the others. Drift passes for noise correlation: "
                + $"exclude them, or follow only the last repeats."
            );
        }

        foreach (var warning in OfUnits(selection, stimulus).Concat(OfAlignment(selection, stimulus)))
        {
            yield return warning;
        }
    }

    private static IEnumerable<Warning> OfUnits(Selection selection, SelectedRepeats stimulus)
    {
        var found = selection.Units.ToLookup(
            unit =>
            {
                double[] counts = [.. stimulus.Repeats.Select(repeat => (double)repeat.FiringOf(unit))];
                var (appears, vanishes) = RateChanges.Absence(counts);
                return vanishes ? "unit_vanishes"
                    : appears ? "unit_appears"
                    : RateChanges.Drift(counts, sigmas: 6.5, factor: 2) is null ? ""
                    : "unit_drift";
            },
            unit => selection.Input.Data.Units[unit].Name
        );
        (string Code, string What)[] kinds =
        [
            ("unit_appears", "Silent in the first repeats"),
            ("unit_vanishes", "Silent in the latest repeats"),
            ("unit_drift", "Firing changes more than twofold between repeats"),
        ];
        return kinds
            .Where(kind => found.Contains(kind.Code))
            .Select(kind =>
                Warning.Of(
                    kind.Code,
                    $"{kind.What}: {Names.List(found[kind.Code])}. "
                        + $"Check the sorting, and exclude such units or those repeats."
                ) with
                {
                    Units = [.. found[kind.Code]],
                }
            );
    }

    private static IEnumerable<Warning> OfAlignment(Selection selection, SelectedRepeats stimulus)
    {
        var raster = stimulus.Accumulator.ToRaster(selection.Units, stimulus.Repeats);
        if (Alignment.Outliers(raster) is [_, ..] outliers)
        {
            yield return About(stimulus, outliers, "misaligned_repeat", repeats =>
                $"The responses in {repeats} do not match the "
                + $"others'{Shift(selection, raster, [outliers[^1]])}. Check the trigger and the stimulus, and "
                + $"exclude what is wrong."
            );
        }
        else if (raster.Repeats >= 8 && Alignment.HalvesDiffer(raster))
        {
            var shift = Shift(selection, raster, [.. Enumerable.Range(0, raster.Repeats).TakeLast(raster.Repeats / 4)]);
            yield return Warning.Of(
                "misaligned_repeat",
                $"The responses in later repeats do not match those in earlier ones{shift}. "
                    + $"A lost trigger or a changed stimulus does this."
            );
        }
    }

    private static string Shift(Selection selection, Raster raster, int[] repeats) =>
        Alignment.Shift(raster, repeats) is not 0 and var bins
            ? $", and come about {new Duration(Math.Abs(bins) * selection.Input.Data.BinWidth.Nanoseconds)} "
                + $"{(bins > 0 ? "later" : "earlier")}"
            : "";

    private static Warning About(SelectedRepeats stimulus, int[] indices, string code, Func<string, Sentence> message)
    {
        int[] numbers = [.. indices.Select(index => stimulus.Numbers[index])];
        var named =
            numbers.Length == 1 ? Invariant($"repeat {numbers[0]}")
            : indices[^1] - indices[0] == indices.Length - 1 ? Invariant($"repeats {numbers[0]} to {numbers[^1]}")
            : Invariant($"repeats {string.Join(", ", numbers.Take(8))}{(numbers.Length > 8 ? " and more" : "")}");
        return Warning.Of(code, message(named)) with { Repeats = numbers };
    }
}
