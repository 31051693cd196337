namespace NoiseSynergy.Reports.Views;

/// <summary>Commands for people to paste.</summary>
internal static class Shell
{
    /// <summary>
    /// Double quotes work in every shell. What a shell would expand in them gets single ones, which cmd lacks.
    /// </summary>
    public static string Line(IEnumerable<string> words) =>
        string.Join(
            ' ',
            words.Select(word =>
                word.Length > 0
                && word.All(c => char.IsLetterOrDigit(c) || "-_./:,=+".Contains(c) || c == Path.DirectorySeparatorChar)
                    ? word
                : word.AsSpan().ContainsAny(OperatingSystem.IsWindows() ? "$`!\"" : "$`!\"\\")
                    ? $"'{word.Replace("'", OperatingSystem.IsWindows() ? "''" : "'\\''", StringComparison.Ordinal)}'"
                : $"\"{word}\""
            )
        );
}
