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
    private const int MostRepeats = 100_000;

    /// <summary>The same forecast, some repeats later. Only a new one can say that the target is met.</summary>
    public Forecast After(int repeats) =>
        MoreRepeats is > 0 and var more ? this with { MoreRepeats = Math.Max(1, more - repeats) } : this;

    /// <summary>
    /// Extrapolates from estimates at rising numbers of repeats. Null until the last has an interval.
    /// </summary>
    /// <param name="trend">The last is the current estimate.</param>
    /// <param name="target">The half-width to reach, given the information.</param>
    public static Forecast? From(IReadOnlyList<Estimate> trend, Func<double, double> target)
    {
        var now = trend[^1];
        MethodEstimate? Same(Estimate other) =>
            ReferenceEquals(now.Lead, now.Resummed) ? other.Resummed
            : ReferenceEquals(now.Lead, now.Chain) ? other.Chain
            : other.Direct;
        static double? Wider(MethodEstimate? estimate) =>
            estimate is { Information.HalfWidth: { } a, NoiseSynergy.HalfWidth: { } b } ? Math.Max(a, b) : null;
        if (Wider(now.Lead) is not { } width)
        {
            return null;
        }

        // Widths fall as a power of R between −½ (noise from single repeats) and −1 (from pairs of them). Each is
        // itself noisy, so the slope and the level both come from all points that have a quarter of the repeats or
        // more.
        (double X, double Y)[] points =
        [
            .. trend
                .Where(point => 4 * point.Repeats >= now.Repeats && Wider(Same(point)) > 0)
                .Select(point => (Math.Log((double)point.Repeats / now.Repeats), Math.Log(Wider(Same(point))!.Value))),
        ];
        var slope =
            points.Length >= 4
                ? Math.Clamp(Fit.Line([.. points.Select(p => p.X)], [.. points.Select(p => p.Y)]).B, -1, -0.5)
                : -0.5;
        var level = points.Length > 0 ? Math.Exp(points.Average(p => p.Y - slope * p.X)) : 0;
        var goal = target(Math.Abs(now.Lead!.Information.Value));
        var needed = Math.Max(
            Judge.FewestRepeats,
            width <= goal
                ? now.Repeats
                : Math.Max(now.Repeats + 1, Math.Ceiling(now.Repeats * Math.Pow(goal / level, 1 / slope)))
        );
        var earlier = trend.LastOrDefault(point => 2 * point.Repeats <= now.Repeats);
        return new(
            goal,
            width,
            needed <= MostRepeats ? Math.Max(0, (int)needed - now.Repeats) : null,
            earlier is null ? null : now.Lead.Information.Value - Same(earlier)?.Information.Value
        );
    }
}
