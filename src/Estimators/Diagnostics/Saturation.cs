using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Estimators.Numerics;
using static System.FormattableString;

namespace NoiseSynergy.Estimators.Diagnostics;

/// <summary>The mean over random groups of this many units, with and without their noise correlations.</summary>
internal sealed record SaturationPoint(int Units, Measurement Real, Measurement Shuffled);

/// <summary>
/// A quantity against the number of units. Under information-limiting correlations, n units are worth
/// 1 / (a/n + 1/m) independent ones (Kafashan and others, 2021), so endless units are worth m.
/// </summary>
/// <param name="Points">By rising number of units.</param>
/// <param name="Limit">What endless units would reach. Null if none shows.</param>
/// <param name="Summary">The limit, or that there is no sign of one, or that one could not have been seen.</param>
internal sealed record Saturation(IReadOnlyList<SaturationPoint> Points, Measurement? Limit, string Summary)
{
    /// <summary>With fewer there are not three sizes to fit a line to.</summary>
    public const int FewestUnits = 8;

    private const int MostSizes = 6;

    // A decoder takes far longer than d′² does.
    private const int GroupsForInformation = 2,
        GroupsForDPrime = 16;

    // A limit further off than this many times what the units are worth cannot be told from none.
    private const double FurthestLimit = 8;

    // There is no sign of a limit only if one within this many times what the units are worth is ruled out.
    private const double NearLimit = 2;

    /// <summary>In bits per bin.</summary>
    public static Saturation OfInformation(Responses responses, Workers workers)
    {
        var options = new EstimatorOptions { Methods = Methods.Decoder, Rough = true };
        var ceiling = Math.Log2(responses.Bins);
        var curve = Curve(responses.Units, GroupsForInformation, workers, units =>
        {
            var found = Estimator
                .Estimate(responses.Select(raster => raster.SelectUnits(units)), options, workers)
                .Decoder!;
            var (real, synergy) = (found.Information, found.NoiseSynergy);
            double Shuffled(double? bits) => Math.Clamp(bits!.Value - synergy.Value, 0, ceiling);
            return (real, new(Shuffled(real.Value), Shuffled(real.Low), Shuffled(real.High)), synergy.HalfWidth!.Value);
        });

        // Information saturates at its ceiling without any correlation, so its worth is read off the shuffled curve.
        var scale = new ShuffledCurve([.. curve.Select(at => at.Point)], ceiling);
        return Fit(curve, scale.Units, scale.Information, "bits per bin");
    }

    /// <summary>Both are [trial][unit]. Sizes with too few trials for an unbiased value are left out.</summary>
    public static Saturation OfDPrimeSquared(double[][] first, double[][] second, Workers workers)
    {
        var curve = Curve(first[0].Length, GroupsForDPrime, workers, units =>
        {
            double[][] Of(double[][] trials) =>
                Array.ConvertAll(trials, trial => Array.ConvertAll(units, unit => trial[unit]));
            var found = FisherInformation.Of(Of(first), Of(second), workers);
            return (
                found.Real ?? found.Shuffled,
                found.Shuffled,
                found.IsFloor ? double.NaN : found.Real!.HalfWidth!.Value
            );
        });
        return Fit(Array.FindAll(curve, at => !double.IsNaN(at.Error)), value => value, value => value, "in d'²");
    }

    // The error is the half-width of the real value, as far as the shuffled one does not share it.
    private static (SaturationPoint Point, double Error)[] Curve(
        int units,
        int groups,
        Workers workers,
        Func<int[], (Measurement Real, Measurement Shuffled, double Error)> measure
    )
    {
        static Measurement Mean(IEnumerable<Measurement> of) =>
            new(of.Average(one => one.Value), of.Average(one => one.Low), of.Average(one => one.High));

        int[] sizes =
        [
            .. Enumerable.Range(0, MostSizes).Select(halvings => units >> halvings).Where(size => size >= 2).Reverse(),
        ];
        return workers.Map(sizes.Length, at =>
        {
            // Each order of the units is cut into disjoint groups, so that all count about equally.
            var (size, perOrder) = (sizes[at], units / sizes[at]);
            int[] Group(int number) =>
                [
                    .. workers
                        .Random(number / perOrder)
                        .Permutation(units)
                        .Skip(number % perOrder * size)
                        .Take(size)
                        .Order(),
                ];
            var found = workers.Map(size == units ? 1 : groups, number => measure(Group(number)));
            var point = new SaturationPoint(
                size,
                Mean(found.Select(one => one.Real)),
                Mean(found.Select(one => one.Shuffled))
            );
            return (point, found.Average(one => one.Error));
        });
    }

    private static Saturation Fit(
        (SaturationPoint Point, double Error)[] curve,
        Func<double, double> toWorth,
        Func<double, double> fromWorth,
        string unit
    )
    {
        SaturationPoint[] points = [.. curve.Select(at => at.Point)];
        var usable = Array.FindAll(curve, at => at.Point.Real.Value > at.Error && at.Point.Shuffled.Value > 0);
        var undecided = new Saturation(points, null, "Too few trials to tell whether there is a limit.");
        if (usable is not [_, _, .., var (last, error)])
        {
            return undecided;
        }

        var (all, largest) = (Intercept(usable, toWorth), Intercept(usable[^3..], toWorth));
        var worth = toWorth(last.Real.Value);
        var shows =
            last.Real.Value + error < last.Shuffled.Value
            && all.Value - all.Half > 0
            && all.Value > 1 / worth / FurthestLimit;
        if (!shows)
        {
            return Math.Max(0, all.Value) + all.Half < 1 / worth / NearLimit
                ? undecided with
                {
                    Summary = Invariant($"No sign of a limit up to {last.Units} units."),
                }
                : undecided;
        }

        // The line bends, so that small groups put the limit too high. The largest show by how much, with more noise.
        var bend = Math.Max(0, largest.Value - all.Value);
        var most = Math.Max(all.Value + all.Half, largest.Value + bend + largest.Half);

        // More units never carry less.
        double Reached(double inverse, double? least) => Math.Max(least!.Value, fromWorth(1 / inverse));
        var limit = new Measurement(
            Reached(all.Value + bend, last.Real.Value),
            Reached(most, last.Real.Low),
            Reached(all.Value - all.Half, last.Real.High)
        );
        return new(
            points,
            limit,
            Invariant($"The limit is {limit.Value:0.00} ({limit.Low:0.00} to {limit.High:0.00}) {unit}.")
        );
    }

    // One over the real worth is nearly a straight line in one over the shuffled worth. Its intercept is 1/m.
    private static (double Value, double Half) Intercept(
        (SaturationPoint Point, double Error)[] curve,
        Func<double, double> toWorth
    )
    {
        double[] Inverse(double shift) => [.. curve.Select(at => 1 / toWorth(at.Point.Real.Value + shift * at.Error))];
        double[] x = [.. curve.Select(at => 1 / toWorth(at.Point.Shuffled.Value))],
            y = Inverse(0),
            errors = [.. y.Zip(Inverse(1), (value, shifted) => Math.Max(value - shifted, 1e-9 * value))],
            weights = [.. errors.Select(each => 1 / (each * each))];
        var centre = DoubleRows.Dot(weights, x) / weights.Sum();
        var spread = x.Select((at, i) => weights[i] * (at - centre) * (at - centre)).Sum() + double.Epsilon;
        double[] influence =
        [
            .. x.Select((at, i) => weights[i] * (1 / weights.Sum() - centre * (at - centre) / spread)),
        ];

        // The points err each by itself, and all together.
        double[] parts = [.. influence.Zip(errors, (a, b) => a * b)];
        return (DoubleRows.Dot(influence, y), Math.Sqrt(DoubleRows.Dot(parts, parts) + parts.Sum() * parts.Sum()));
    }
}
