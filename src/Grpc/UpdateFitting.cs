using Google.Protobuf;
using Google.Protobuf.Collections;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Grpc;

/// <summary>Makes an update small enough for a gRPC client that has not raised its limit.</summary>
internal static class UpdateFitting
{
    /// <summary>
    /// Halves the largest part until the whole fits, and says so in a warning. No value that stays is changed, and the
    /// first estimate, the pooled ones, the counts and the text of every warning always stay.
    /// </summary>
    public static V1.Update Fitted(this V1.Update update)
    {
        if (update.CalculateSize() <= Limits.UpdateBytes)
        {
            return update;
        }

        var (parts, notice) = (PartsOf(update), new V1.Warning { Code = "update_shortened" });
        List<string> cut = [];
        update.Warnings.Add(notice);
        while (update.CalculateSize() > Limits.UpdateBytes && parts.Any(part => part.Bytes() > 0))
        {
            var largest = parts.MaxBy(part => part.Bytes())!;
            largest.Halve();
            cut.Add(largest.Name);
            notice.Message =
                $"To fit gRPC's usual limit of 4 MB, this update leaves out {string.Join(" and ", cut.Distinct())}. "
                + "For all of it, raise your client's limit and set 'whole' in the request.";
        }

        return update;
    }

    private static Part[] PartsOf(V1.Update update)
    {
        bool OfOneStimulus(V1.Estimate estimate, int index) => index > 0 && estimate.Stimulus.Length > 0;
        void HalveEstimates()
        {
            var keep = update.Estimates.Where(OfOneStimulus).Count() / 2;
            V1.Estimate[] kept = [.. update.Estimates.Where((each, i) => !OfOneStimulus(each, i) || keep-- > 0)];
            update.Estimates.Clear();
            update.Estimates.AddRange(kept);
        }

        void HalveLists()
        {
            var warning = update.Warnings.MaxBy(ListBytes)!;
            DropLaterHalf(warning.Units);
            DropLaterHalf(warning.Repeats);
            DropLaterHalf(warning.Onsets);
        }

        return
        [
            new(
                "the last estimates of single stimuli",
                () => Bytes(update.Estimates.Where(OfOneStimulus)),
                HalveEstimates
            ),
            new("the last units' summaries", () => Bytes(update.Units), () => DropLaterHalf(update.Units)),
            new("the last notes", () => Bytes(update.Notes), () => DropLaterHalf(update.Notes)),
            new("the ends of warnings' lists", () => update.Warnings.Sum(ListBytes), HalveLists),
            new("the last stimuli's timing", () => Bytes(update.Timing), () => DropLaterHalf(update.Timing)),
            new("the last epochs", () => Bytes(update.Epochs), () => DropLaterHalf(update.Epochs)),
            new("the last comparisons", () => Bytes(update.Comparisons), () => DropLaterHalf(update.Comparisons)),
            new("the tuning", () => update.Tuning?.CalculateSize() ?? 0, () => update.Tuning = null),
            // Part of one would pass for another analysis.
            new("the analysis", () => update.Analysis?.CalculateSize() ?? 0, () => update.Analysis = null),
        ];
    }

    private static long Bytes(IEnumerable<IMessage> messages) => messages.Sum(each => (long)each.CalculateSize());

    private static long ListBytes(V1.Warning warning) =>
        warning.Units.Sum(CodedOutputStream.ComputeStringSize)
        + warning.Repeats.Sum(CodedOutputStream.ComputeUInt32Size)
        + sizeof(long) * warning.Onsets.Count;

    private static void DropLaterHalf<T>(RepeatedField<T> items)
    {
        for (var (last, keep) = (items.Count - 1, items.Count / 2); last >= keep; last--)
        {
            items.RemoveAt(last);
        }
    }

    private sealed record Part(string Name, Func<long> Bytes, Action Halve);
}
