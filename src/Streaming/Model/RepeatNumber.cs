using System.Globalization;

namespace NoiseSynergy.Streaming.Model;

/// <summary>A repeat, counted from 1 in onset order. An empty stimulus means that repeat of every stimulus.</summary>
internal readonly record struct RepeatNumber(string Stimulus, int Number)
{
    /// <summary>Reads a list such as "2-4,9,chirp:7", or "none". Null if it is not one.</summary>
    public static IReadOnlyList<RepeatNumber>? ParseList(string text)
    {
        List<RepeatNumber> repeats = [];
        foreach (var item in text == "none" ? [] : text.Split(',', StringSplitOptions.TrimEntries))
        {
            var colon = item.LastIndexOf(':');
            int[] ends =
            [
                .. item[(colon + 1)..]
                    .Split('-')
                    .Select(end => int.TryParse(end, CultureInfo.InvariantCulture, out var number) ? number : 0),
            ];
            if (ends.Length > 2 || ends[0] < 1 || ends[^1] < ends[0] || ends[^1] > Limits.RepeatsPerStimulus)
            {
                return null;
            }

            repeats.AddRange(
                Enumerable
                    .Range(ends[0], ends[^1] - ends[0] + 1)
                    .Select(number => new RepeatNumber(item[..Math.Max(0, colon)], number))
            );
        }

        return repeats;
    }
}
