using MathNet.Numerics;

namespace NoiseSynergy.Estimators.Inference;

/// <summary>How many more repeats would make both intervals narrow enough. Widths are in bits per bin.</summary>
/// <param name="Target">The half-width that is asked for.</param>
/// <param name="HalfWidth">The wider of the information's and the synergy's, now.</param>
/// <param name="MoreRepeats">Zero if the target is met. Null if no number up to the limit would meet it.</param>
/// <param name="InformationTrend">
/// How much the information has changed since about half as many repeats, which shows bias and drift.
/// </param>
internal sealed record Forecast(double Target, double HalfWidth, int? MoreRepeats, double? InformationTrend)
{
    // More than any preparation lasts for.
    private const int MostRepeats = 100_000;

    // A single method's widths fall as a power of R between −½ (noise from single repeats) and −1 (from pairs).
    private const double SlowestFall = -0.5;
    private const double FastestFall = -1;

    // Each width is itself noisy, so the power law is fitted to all points that have a quarter of the repeats or more.
    // Too few of them give no slope, and the cautious one is taken.
    private const int FittedSpan = 4;
    private const int FewestPointsForSlope = 4;

    /// <summary>The information changes by more than the interval and the target allow for.</summary>
    public bool Moving => Math.Abs(InformationTrend ?? 0) > Math.Max(2 * HalfWidth, Target);

    /// <summary>How many, in words, such as "About 280 more repeats".</summary>
    public string Needed { get; init; } = "";

    /// <summary>What they are for, such as "for intervals of ±0.5 bit/s".</summary>
    public string Goal { get; init; } = "";

    /// <summary>The same forecast, some repeats later. Only a new one can say that the target is met.</summary>
    public Forecast After(int repeats) =>
        MoreRepeats is > 0 and var more ? this with { MoreRepeats = Math.Max(1, more - repeats) } : this;

    /// <summary>
    /// An answer's follows from its own intervals, and a single method's from its estimates at rising numbers of
    /// repeats. Null until the last has an interval, and if the target is a share of an information that does not show.
    /// </summary>
    /// <param name="trend">The last is the current estimate.</param>
    /// <param name="target">The half-width to reach, given the information.</param>
    public static Forecast? From(IReadOnlyList<Estimate> trend, Func<double, double> target)
    {
        var now = trend[^1];
        MethodEstimate? Same(Estimate other) =>
            now.Answer is null ? now.LeadMethod?.Read(other)
            : other.Answer is null ? null
            : other.Lead;
        if (Wider(Same(now)) is not { } width)
        {
            return null;
        }

        var information = Same(now)!.Information.Value;
        var goal = target(now.Answer?.Claim == Claim.NoInformation ? 0 : Math.Abs(information));
        if (goal == 0 && now.Repeats >= VerdictRules.FewestRepeats)
        {
            return null;
        }

        var enough = now.Answer is { } answer
            ? now.Repeats
                * Math.Max(
                    Growth(answer.Information.HalfWidth!.Value, answer.Chance.Information, goal),
                    Growth(answer.NoiseSynergy.HalfWidth!.Value, answer.Chance.Synergy, goal)
                )
            : RepeatsToReach(goal, trend, Same);
        var earlier = trend.LastOrDefault(point => 2 * point.Repeats <= now.Repeats);
        return Of(goal, width, now.Repeats, enough) with
        {
            InformationTrend = earlier is null ? null : information - Same(earlier)?.Information.Value,
        };
    }

    /// <summary>
    /// For a difference of answers from so many repeats each. Biases cancel in it, and chance is left.
    /// </summary>
    public static Forecast? OfDifference(MethodEstimate difference, int repeats, double goal) =>
        Wider(difference) is { } width && goal > 0
            ? Of(goal, width, repeats, repeats * Growth(width, width, goal))
            : null;

    private static Forecast Of(double goal, double width, int repeats, double enough)
    {
        var needed = Math.Max(
            VerdictRules.FewestRepeats,
            width <= goal ? repeats : Math.Max(repeats + 1, Math.Ceiling(enough))
        );
        return new(goal, width, needed <= MostRepeats ? Math.Max(0, (int)needed - repeats) : null, null);
    }

    // With g times the repeats, a half-width's square is chance²/g + bias²/g².
    private static double Growth(double width, double chance, double goal)
    {
        var (ofChance, all) = (Math.Pow(Math.Min(chance, width) / goal, 2), Math.Pow(width / goal, 2));
        return ofChance / 2 + Math.Sqrt(ofChance * ofChance / 4 + all - ofChance);
    }

    private static double RepeatsToReach(
        double goal,
        IReadOnlyList<Estimate> trend,
        Func<Estimate, MethodEstimate?> read
    )
    {
        var repeats = trend[^1].Repeats;
        Estimate[] fitted = [.. trend.Where(at => FittedSpan * at.Repeats >= repeats && Wider(read(at)) > 0)];
        double[] logRepeats = [.. fitted.Select(at => Math.Log((double)at.Repeats / repeats))];
        double[] logWidths = [.. fitted.Select(at => Math.Log(Wider(read(at))!.Value))];
        var slope = fitted.Length >= FewestPointsForSlope ? Fit.Line(logRepeats, logWidths).B : SlowestFall;
        slope = Math.Clamp(slope, FastestFall, SlowestFall);
        var level = fitted.Length > 0 ? Math.Exp(logRepeats.Zip(logWidths, (x, y) => y - slope * x).Average()) : 0;
        return repeats * Math.Pow(goal / level, 1 / slope);
    }

    private static double? Wider(MethodEstimate? estimate) =>
        estimate is { Information.HalfWidth: { } a, NoiseSynergy.HalfWidth: { } b } ? Math.Max(a, b) : null;
}
