namespace NoiseSynergy.Streaming.Model;

/// <summary>Two sets of stimuli to tell apart. Each is a name, in which * stands for any text.</summary>
internal sealed record StimulusPair(string First, string Second)
{
    /// <summary>Reads "left*,right*". Null if that is not two names.</summary>
    public static StimulusPair? Parse(string text) =>
        text.Split(',', StringSplitOptions.TrimEntries) is [[_, ..] first, [_, ..] second] ? new(first, second) : null;

    public static bool Matches(string pattern, string name)
    {
        var parts = pattern.Split('*');
        if (parts.Length == 1 || !name.StartsWith(parts[0], StringComparison.Ordinal))
        {
            return name == pattern;
        }

        var rest = name.AsSpan(parts[0].Length);
        foreach (var part in parts[1..^1])
        {
            var at = rest.IndexOf(part, StringComparison.Ordinal);
            if (at < 0)
            {
                return false;
            }

            rest = rest[(at + part.Length)..];
        }

        return rest.EndsWith(parts[^1], StringComparison.Ordinal);
    }

    /// <summary>Why these stimuli cannot be split in two by the pair, or null if they can.</summary>
    public string? Fault(IReadOnlyList<Stimulus> stimuli)
    {
        Stimulus[] first = [.. stimuli.Where(stimulus => Matches(First, stimulus.Name))],
            second = [.. stimuli.Where(stimulus => Matches(Second, stimulus.Name))];
        if (first.Length == 0 || second.Length == 0)
        {
            var known =
                stimuli.Count == 0
                    ? "None has been named yet"
                    : $"They are {Names.List(stimuli.Select(stimulus => stimulus.Name))}";
            return $"No stimulus matches '{(first.Length == 0 ? First : Second)}'. {known}.";
        }

        return first.Intersect(second).FirstOrDefault() is { } both
                ? $"The stimulus '{both.Name}' matches both sides. Make the names stricter."
            : first.Concat(second).DistinctBy(stimulus => stimulus.Duration).Count() > 1
                ? "These stimuli last differently long, which alone would tell their counts apart. Give a window."
            : null;
    }

    public override string ToString() => $"{First},{Second}";
}
