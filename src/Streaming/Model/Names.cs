namespace NoiseSynergy.Streaming.Model;

/// <summary>What users call experiments, units, stimuli and the like.</summary>
internal static class Names
{
    /// <summary>Puts "unit 2" before "unit 10", and is the same on every machine.</summary>
    public static IComparer<string> Order { get; } = Comparer<string>.Create(Compare);

    public static void Check(string name, string field)
    {
        if (string.IsNullOrWhiteSpace(name))
        {
            throw Refuse.Invalid($"{field} is empty. Give it some text.");
        }

        if (name.Length > Limits.NameLength || name.Any(char.IsControl))
        {
            throw Refuse.Invalid(
                $"{field} must be at most {Limits.NameLength} characters long, with no control characters."
            );
        }
    }

    public static void CheckDistinct(IEnumerable<string> names, string field)
    {
        HashSet<string> seen = [];
        foreach (var name in names)
        {
            Check(name, field);
            if (!seen.Add(name))
            {
                throw Refuse.Invalid($"{field} has '{name}' twice. Give each its own name.");
            }
        }
    }

    /// <summary>A name cut down to what is safe in a file name on every system.</summary>
    public static string ForFile(string name) =>
        string.Concat(name.Take(48).Select(c => char.IsAsciiLetterOrDigit(c) || c == '-' ? c : '_'));

    /// <summary>The first few, quoted, for a message.</summary>
    public static string List(IEnumerable<string> names, int most = 6)
    {
        string[] all = [.. names];
        var shown = string.Join(", ", all.Take(most).Select(name => $"'{Excerpt(name)}'"));
        return all.Length > most ? FormattableString.Invariant($"{shown} and {all.Length - most} more") : shown;
    }

    /// <summary>Unchecked input made short and printable, so that a message can quote it.</summary>
    public static string Excerpt(ReadOnlySpan<char> text, int length = 60) =>
        string.Concat(text[..Math.Min(text.Length, length)].ToString().Select(c => char.IsControl(c) ? '?' : c))
        + (text.Length > length ? "..." : "");

    private static int Compare(string first, string second)
    {
        ReadOnlySpan<char> a = first,
            b = second;
        while (!a.IsEmpty && !b.IsEmpty)
        {
            int order;
            if (char.IsAsciiDigit(a[0]) && char.IsAsciiDigit(b[0]))
            {
                var x = TakeNumber(ref a);
                var y = TakeNumber(ref b);
                order = x.Length != y.Length ? x.Length - y.Length : x.SequenceCompareTo(y);
            }
            else
            {
                order = a[0] - b[0];
                a = a[1..];
                b = b[1..];
            }

            if (order != 0)
            {
                return order;
            }
        }

        return a.Length != b.Length ? a.Length - b.Length : string.CompareOrdinal(first, second);
    }

    private static ReadOnlySpan<char> TakeNumber(scoped ref ReadOnlySpan<char> text)
    {
        var end = text.IndexOfAnyExceptInRange('0', '9') is >= 0 and var index ? index : text.Length;
        var digits = text[..end];
        text = text[end..];
        return digits.TrimStart('0');
    }
}
