using System.Globalization;
using System.Text.RegularExpressions;

namespace NoiseSynergy.Recordings.Folders;

/// <summary>
/// Picks a number out of a sorter's settings. params.py is Python, and is only ever searched as text.
/// </summary>
internal static class SettingsFile
{
    /// <summary>The positive number of the last line "name = number", or null.</summary>
    public static double? Number(string path, string name) =>
        !File.Exists(path)
            ? null
            : File.ReadLines(path)
                .Select(line =>
                    Regex.Match(line, $@"^\s*{name}\s*=\s*(?:np\.float\d*\()?([0-9][0-9.eE+]*)\)?\s*(#.*)?$")
                )
                .Select(match =>
                    match.Success
                    && double.TryParse(
                        match.Groups[1].ValueSpan,
                        NumberStyles.Float,
                        CultureInfo.InvariantCulture,
                        out var value
                    )
                    && value is >= 1 and <= 1e12
                        ? value
                        : (double?)null
                )
                .LastOrDefault(value => value is not null);
}
