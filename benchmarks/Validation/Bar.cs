namespace NoiseSynergy.Benchmarks.Validation;

/// <summary>What the answer must reach. Each check names its misses, so none means that the runs pass.</summary>
internal static class Bar
{
    /// <summary>Accuracy is that of the mean of this many seeds.</summary>
    public const int Seeds = 5;

    /// <summary>The intervals must hold with so few repeats too.</summary>
    public const int FewRepeats = 20;

    private const double CoverageInEach = 0.8;
    private const double CoverageOverall = 0.9;
    private const double Widest = 3;
    private const double WrongSigns = 0.025;

    /// <summary>For runs of one population with the same repeats.</summary>
    public static string[] AccuracyMisses(IReadOnlyList<Run> runs) => Failing("", each => each.IsAccurate(runs));

    /// <summary>For the runs of one family.</summary>
    public static string[] FamilyMisses(IReadOnlyList<Run> runs) => CoverageMisses(runs, CoverageInEach);

    /// <summary>For the runs of all populations together.</summary>
    public static string[] OverallMisses(IReadOnlyList<Run> runs) =>
        [
            .. CoverageMisses(runs, CoverageOverall),
            .. runs.Count(ClaimsWrongSign) / (double)runs.Count < WrongSigns ? [] : new[] { "signs" },
        ];

    /// <summary>For the same runs. It takes many populations, since five seeds give only a rough error.</summary>
    public static string[] WidthMisses(IReadOnlyList<Run> runs) =>
        Failing(" width", each => each.Width(runs) <= Widest);

    public static string Judged(string[] misses) => misses.Length == 0 ? "yes" : $"**no**: {string.Join(", ", misses)}";

    /// <summary>The synergy's interval lies on one side of zero, and the truth is zero or on the other.</summary>
    public static bool ClaimsWrongSign(Run run) =>
        (run.Answer?.NoiseSynergy.Low > 0 && run.Truth.NoiseSynergy <= 0)
        || (run.Answer?.NoiseSynergy.High < 0 && run.Truth.NoiseSynergy >= 0);

    public static bool HasFloorAboveTruth(Run run) => run.Findings.Floor / Math.Log(2) > run.Truth.Information;

    private static string[] CoverageMisses(IReadOnlyList<Run> runs, double least) =>
        Failing(" coverage", each => each.Coverage(runs) >= least);

    private static string[] Failing(string check, Func<Quantity, bool> passes) =>
        [.. Quantity.Both.Where(each => !passes(each)).Select(each => each.Name + check)];
}
