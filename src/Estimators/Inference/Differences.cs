using NoiseSynergy.Estimators.Decoding;

namespace NoiseSynergy.Estimators.Inference;

/// <summary>
/// Later less earlier. Each side is the mean of estimates from separate repeats, all of the same number.
/// </summary>
internal static class Differences
{
    // Of an allowance for bias that both sides have alike, this share is taken to differ all the same.
    private const double Uncancelled = 0.4;

    public static MethodEstimate Of(IReadOnlyList<Answer> earlier, IReadOnlyList<Answer> later)
    {
        Measurement Between(Func<Answer, (Measurement, double)> part) =>
            Of([.. earlier.Select(part)], [.. later.Select(part)]);
        return new(
            Between(answer => (answer.Information, answer.Chance.Information)),
            Between(answer => (answer.NoiseSynergy, answer.Chance.Synergy))
        );
    }

    /// <summary>The same for all looks together, of answers from so many repeats each.</summary>
    public static MethodEstimate Anytime(IReadOnlyList<Answer> earlier, IReadOnlyList<Answer> later, int repeats)
    {
        var times = ConfidenceSequence.Widening(repeats);
        Answer Widened(Answer of) =>
            of with
            {
                Information = of.Anytime!.Information,
                NoiseSynergy = of.Anytime.NoiseSynergy,
                Chance = (times * of.Chance.Information, times * of.Chance.Synergy),
            };
        return Of([.. earlier.Select(Widened)], [.. later.Select(Widened)]);
    }

    /// <summary>For intervals of chance alone. Null if any value is missing.</summary>
    public static Measurement? Of(IReadOnlyList<Measurement?> earlier, IReadOnlyList<Measurement?> later)
    {
        static (Measurement, double)[] Whole(IEnumerable<Measurement?> side) =>
            [.. side.Select(one => (one!, one!.HalfWidth ?? 0))];
        if (earlier.Concat(later).Any(one => one is null))
        {
            return null;
        }

        var difference = Of(Whole(earlier), Whole(later));
        return earlier[0]!.Low is null ? difference.Bare() : difference;
    }

    private static Measurement Of((Measurement Of, double Chance)[] earlier, (Measurement Of, double Chance)[] later)
    {
        var (from, to) = (Side(earlier), Side(later));
        double Reach(double ofLater, double ofEarlier, double ofLaterOpposite, double ofEarlierOpposite) =>
            DecoderIntervals.InQuadrature(
                from.Chance,
                to.Chance,
                Math.Max(0, ofLater - ofEarlier),
                Math.Max(0, ofEarlierOpposite - ofLaterOpposite),
                Uncancelled * Math.Max(Math.Min(from.Below, to.Below), Math.Min(from.Above, to.Above))
            );
        var value = to.Value - from.Value;
        return new(
            value,
            value - Reach(to.Below, from.Below, to.Above, from.Above),
            value + Reach(to.Above, from.Above, to.Below, from.Below)
        );
    }

    // Chance falls with the number of estimates, and bias does not.
    private static (double Value, double Chance, double Below, double Above) Side((Measurement Of, double Chance)[] all)
    {
        double Bias(Func<Measurement, double?> reach) =>
            all.Average(one => Math.Sqrt(Math.Max(0, Math.Pow(reach(one.Of) ?? 0, 2) - one.Chance * one.Chance)));
        return (
            all.Average(one => one.Of.Value),
            Math.Sqrt(all.Sum(one => one.Chance * one.Chance)) / all.Length,
            Bias(of => of.Value - of.Low),
            Bias(of => of.High - of.Value)
        );
    }
}
