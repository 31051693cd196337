using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Estimators.Diagnostics;
using NoiseSynergy.Streaming.Binning;
using NoiseSynergy.Streaming.Model;
using static System.FormattableString;

namespace NoiseSynergy.Streaming.Evaluation;

/// <summary>Warns of differences between repeats that are shared by units, and so pass for noise correlation.</summary>
internal static class RepeatWarnings
{
    // With fewer, the scatter between repeats cannot be estimated.
    public const int FewestRepeats = 6;

    // Each quarter of the repeats needs two.
    private const int FewestToCompareHalves = 8;

    // With many stimuli, one fault would otherwise bury all others.
    private const int MostOfOneKind = 5;
    private const int MostNumbersNamed = 8;

    // Many runs of repeats are tried, and for units many units too, so chance alone reaches several standard errors.
    private const double PopulationSigmas = 4.5,
        UnitSigmas = 6.5;

    // Smaller changes are common in healthy tissue. One unit's drift adds far less correlation than a shared one.
    private const double PopulationFactor = 1.1,
        UnitFactor = 2;

    private static readonly (string Code, string What)[] UnitFaults =
    [
        ("unit_appears", "Silent in the first repeats"),
        ("unit_vanishes", "Silent in the latest repeats"),
        ("unit_drift", "Firing changes more than twofold between repeats"),
    ];

    public static IEnumerable<Warning> Of(Selection selection)
    {
        var several = selection.Source.SetUp.Stimuli.Count > 1;
        if (several && selection.Bins == selection.Stimuli.Count)
        {
            return TrialWarnings.Of(selection);
        }
        var warnings =
            from stimulus in selection.Stimuli
            where stimulus.Repeats.Count >= FewestRepeats && selection.Units.Count > 0
            from warning in Of(selection, stimulus)
            let message = several ? $"In '{stimulus.Stimulus}': {warning.Message}" : warning.Message
            select warning with
            {
                Stimulus = stimulus.Stimulus,
                Message = message,
            };
        return warnings.GroupBy(warning => warning.Code).SelectMany(kind => kind.Take(MostOfOneKind));
    }

    private static IEnumerable<Warning> Of(Selection selection, SelectedRepeats stimulus)
    {
        double Firing(RepeatCounts repeat) => selection.Units.Sum(unit => selection.Firing(repeat, unit));

        if (RateChanges.Empty([.. stimulus.Repeats.Select(Firing)]) is [_, ..] empty)
        {
            yield return About(stimulus, empty, "empty_repeat", repeats =>
                $"Almost no spikes in {repeats}. If acquisition was interrupted, exclude that."
            );

            // They would show again as drift and as vanishing units.
            stimulus = stimulus.Where(index => !empty.Contains(index));
        }

        if (Drift([.. stimulus.Repeats.Select(Firing)]) is { } drift)
        {
            yield return About(stimulus, [.. Enumerable.Range(drift.First, drift.Count)], "drift", repeats =>
                Describe(drift, repeats)
            );
        }

        double[] OfUnit(int unit) => [.. stimulus.Repeats.Select(repeat => selection.Firing(repeat, unit))];
        foreach (var warning in OfUnits(selection, OfUnit).Concat(OfAlignment(selection, stimulus)))
        {
            yield return warning;
        }
    }

    public static RateChange? Drift(double[] firing) => RateChanges.Drift(firing, PopulationSigmas, PopulationFactor);

    public static Sentence Describe(RateChange drift, string repeats) =>
        $"Firing is {100 * Math.Abs(drift.Ratio - 1):0}% {(drift.Ratio > 1 ? "higher" : "lower")} "
        + $"in {repeats} than in the others. "
        + $"Drift passes for noise correlation: exclude them, or follow only the last repeats.";

    public static IEnumerable<Warning> OfUnits(Selection selection, Func<int, double[]> firingOfUnit)
    {
        string FaultOf(int unit)
        {
            var counts = firingOfUnit(unit);
            return RateChanges.Absence(counts) switch
            {
                { Vanishes: true } => "unit_vanishes",
                { Appears: true } => "unit_appears",
                _ => RateChanges.Drift(counts, UnitSigmas, UnitFactor) is null ? "" : "unit_drift",
            };
        }

        var found = selection.Units.ToLookup(FaultOf, unit => selection.Source.Data.Units[unit].Name);
        foreach (var (code, what) in UnitFaults.Where(fault => found.Contains(fault.Code)))
        {
            var advice = "Check the sorting, and exclude such units or those repeats.";
            yield return new(code, $"{what}: {Names.List(found[code])}. {advice}") { Units = [.. found[code]] };
        }
    }

    private static IEnumerable<Warning> OfAlignment(Selection selection, SelectedRepeats stimulus)
    {
        if (stimulus.Accumulator.Bins == 1)
        {
            yield break;
        }

        var raster = selection.ToRaster(stimulus);
        if (Skew(selection, stimulus, raster) is { } skew)
        {
            yield return skew;
            yield break;
        }

        // A few stray repeats are named below, and are no jitter.
        var outliers = Alignment.Outliers(raster);
        var usual = stimulus.Where(index => !outliers.Contains(index));
        foreach (var warning in usual.Repeats.Count >= FewestRepeats ? stimulus.Timing?.Warnings(usual) ?? [] : [])
        {
            yield return warning;
        }

        if (outliers.Length > 0)
        {
            yield return About(stimulus, outliers, "misaligned_repeat", repeats =>
                $"The responses in {repeats} do not match the "
                + $"others'{Shift(selection, raster, [outliers[^1]])}. Check the trigger and the stimulus, and "
                + $"exclude what is wrong."
            );
        }
        else if (raster.Repeats >= FewestToCompareHalves && Alignment.HalvesDiffer(raster))
        {
            var shift = Shift(selection, raster, [.. Enumerable.Range(0, raster.Repeats).TakeLast(raster.Repeats / 4)]);
            yield return Warning.Of(
                "misaligned_repeat",
                $"The responses in later repeats do not match those in earlier ones{shift}. "
                    + $"A lost trigger or a changed stimulus does this."
            );
        }
    }

    private static Warning? Skew(Selection selection, SelectedRepeats stimulus, Raster raster)
    {
        var bin = selection.Source.Data.BinWidth.Seconds;
        double[] onsets = [.. stimulus.Repeats.Select(repeat => repeat.Onset / selection.Source.SetUp.ClockRate / bin)];
        return ClockSkew.Creep(raster, onsets) is not 0 and var creep
            ? Warning.Of(
                Warning.ClockSkew,
                $"Responses come {1000 * Math.Abs(creep) * bin:0} ms {(creep > 0 ? "later" : "earlier")} in the last "
                    + $"repeat than in the first, which is {1e6 * Math.Abs(creep) / (onsets[^1] - onsets[0]):0} ppm of "
                    + $"the time between. Spikes and triggers seem to be timed by clocks that run apart, which blurs "
                    + $"the responses and passes for noise correlation. Put both on one clock."
            ) with
            {
                Caution = "the clocks of spikes and triggers seem to run apart",
            }
            : null;
    }

    private static string Shift(Selection selection, Raster raster, int[] repeats)
    {
        var bins = Alignment.Shift(raster, repeats);
        var time = new Duration(Math.Abs(bins) * selection.Source.Data.BinWidth.Nanoseconds);
        return bins == 0 ? "" : $", and come about {time} {(bins > 0 ? "later" : "earlier")}";
    }

    private static Warning About(SelectedRepeats stimulus, int[] indices, string code, Func<string, Sentence> message)
    {
        int[] numbers = [.. indices.Select(index => stimulus.Numbers[index])];
        var consecutive = indices[^1] - indices[0] == indices.Length - 1;
        var listed =
            string.Join(", ", numbers.Take(MostNumbersNamed)) + (numbers.Length > MostNumbersNamed ? " and more" : "");
        var named =
            numbers.Length == 1 ? Invariant($"repeat {numbers[0]}")
            : consecutive ? Invariant($"repeats {numbers[0]} to {numbers[^1]}")
            : $"repeats {listed}";
        return Warning.Of(code, message(named)) with { Repeats = numbers };
    }
}
