using System.Globalization;
using System.Text.RegularExpressions;

namespace NoiseSynergy.Recordings.Layouts.Sorters;

/// <summary>
/// Picks a number out of a sorter's settings. params.py is Python, and is only ever searched as text.
/// </summary>
internal static class SorterSettings
{
    /// <summary>Far above any sample rate.</summary>
    private const double Largest = 1e12;

    /// <summary>The positive number of the last line "name = number", or null.</summary>
    public static double? Number(string path, string name)
    {
        var lines = File.Exists(path) ? File.ReadLines(path) : [];
        return lines.Select(line => Assigned(line, name)).LastOrDefault(value => value is >= 1 and <= Largest);
    }

    private static double? Assigned(string line, string name)
    {
        var match = Regex.Match(line, $@"^\s*{name}\s*=\s*(?:np\.float\d*\()?([0-9][0-9.eE+]*)\)?\s*(#.*)?$");
        var text = match.Groups[1].ValueSpan;
        return double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) ? value : null;
    }
}
