using MathNet.Numerics;
using MathNet.Numerics.Interpolation;

namespace NoiseSynergy.Estimators.Diagnostics;

/// <summary>Converts between information and the number of independent units that carry as much.</summary>
internal sealed class ShuffledCurve
{
    // In nats. It keeps the curve rising, and short of its ceiling.
    private const double LeastStep = 1e-6;

    private readonly IInterpolation forward;
    private readonly IInterpolation backward;
    private readonly double ceiling;

    /// <summary>
    /// The logarithm of the odds of the information against the rest of the ceiling is near a straight line in that
    /// of the units, also beyond the sizes measured.
    /// </summary>
    public ShuffledCurve(IReadOnlyList<SaturationPoint> points, double ceiling)
    {
        this.ceiling = ceiling;
        double[] logUnits = [.. points.Select(point => Math.Log(point.Units))],
            logOdds = [.. points.Select(point => LogOdds(point.Shuffled.Value))];
        for (var i = 1; i < logOdds.Length; i++)
        {
            logOdds[i] = Math.Max(logOdds[i], logOdds[i - 1] + LeastStep);
        }

        (forward, backward) = (
            LinearSpline.InterpolateSorted(logUnits, logOdds),
            LinearSpline.InterpolateSorted(logOdds, logUnits)
        );
    }

    public double Units(double information) => Math.Exp(backward.Interpolate(LogOdds(information)));

    public double Information(double units) =>
        ceiling * SpecialFunctions.Logistic(forward.Interpolate(Math.Log(units)));

    private double LogOdds(double information) =>
        SpecialFunctions.Logit(Math.Clamp(information / ceiling, LeastStep, 1 - LeastStep));
}
