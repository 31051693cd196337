using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Inference;
using static System.FormattableString;

namespace NoiseSynergy.Streaming.Model;

/// <summary>The one forecast, in the words that the terminal, the page and the protocol all give.</summary>
internal static class ForecastSentence
{
    public static Forecast? Of(PopulationEstimate of)
    {
        var earlier = of.Trend.Select(point => point.Estimate).Where(point => point.Repeats < of.Estimate.Repeats);
        return
            of is { Precision: { } precision, Estimate.Bins: > 1 }
            && Forecast.From([.. earlier, of.Estimate], bits => precision.BitsPerBin(bits, of.BinSeconds)) is { } found
            ? Worded(found.After(of.Behind), of, precision, "")
            : null;
    }

    /// <summary>A precision in per cent is of the earlier side's information.</summary>
    public static Forecast? Of(Comparison of, Precision precision)
    {
        if (
            of.Earlier is not { Estimate.Answer: { } answer } earlier
            || of.Information is null
            || of.NoiseSynergy is null
        )
        {
            return null;
        }

        var bits = answer.Claim == Claim.NoInformation ? 0 : answer.Information.Value;
        var target = precision.BitsPerBin(bits, earlier.BinSeconds);
        var found = Forecast.OfDifference(new(of.Information, of.NoiseSynergy), of.Repeats, target);
        return found is null ? null : Worded(found, earlier, precision, " a side");
    }

    private static Forecast Worded(Forecast forecast, PopulationEstimate of, Precision precision, string where)
    {
        string More(double count) =>
            Invariant($"{count:N0} more repeat{(count == 1 ? "" : "s")}{(of.Stimuli > 1 ? " of each stimulus" : "")}")
            + where;

        if (of.Estimate.Repeats < VerdictRules.FewestRepeats)
        {
            var missing = VerdictRules.FewestRepeats - of.Estimate.Repeats - of.Behind;
            return forecast with
            {
                Needed = missing > 0 ? $"At least {More(missing)}" : "A new fit is needed",
                Goal = "for intervals that can be trusted",
            };
        }

        var share = precision.Relative ? $", which is {precision} of the information" : "";
        return forecast with
        {
            Needed = forecast.MoreRepeats switch
            {
                null => "No practical number of repeats is enough",
                0 => "Enough repeats",
                var more => $"About {More(TwoDigits(more.Value))}",
            },
            Goal = Invariant($"for intervals of ±{TwoDigits(forecast.Target / of.BinSeconds):0.######} bit/s{share}"),
        };
    }

    private static double TwoDigits(double value)
    {
        var step = Math.Pow(10, Math.Floor(Math.Log10(value)) - 1);
        return Math.Round(Math.Round(value / step) * step, 12);
    }
}
