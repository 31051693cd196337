using System.Text.Json.Serialization;
using System.Text.RegularExpressions;

namespace NoiseSynergy.Streaming.Model;

/// <summary>The one stretch of each repeat that is analysed, from its onset. It is one bin.</summary>
internal sealed partial record Window(Duration Start, Duration End)
{
    [JsonIgnore]
    public Duration Length => new(End.Nanoseconds - Start.Nanoseconds);

    /// <summary>A duration of repeats that takes it in.</summary>
    [JsonIgnore]
    public Duration Reach => new(Math.Max(End.Nanoseconds, Length.Nanoseconds));

    /// <summary>Reads 50ms..250ms, 50-250ms or "50 to 250 ms"; or none, which gives null.</summary>
    public static bool TryParse(string text, out Window? window)
    {
        var parts = Ends().Match(text).Groups;
        var unit = parts["first"].Success ? "" : parts["second"].Value;
        window =
            Duration.TryParse(parts["start"].Value + unit, out var start)
            && Duration.TryParse(parts["end"].Value, out var end)
                ? new(start, end)
                : null;
        return window is not null || text.Trim() == "none";
    }

    public override string ToString() => $"{Start}..{End}";

    [GeneratedRegex(
        @"^\s*(?<start>-?[0-9]*\.?[0-9]+\s*(?<first>[a-zµ]+?)??)\s*(\.\.|to|"
            + @"[-–,:])\s*(?<end>-?[0-9]*\.?[0-9]+\s*(?<second>[a-zµ]+))\s*$"
    )]
    private static partial Regex Ends();
}
