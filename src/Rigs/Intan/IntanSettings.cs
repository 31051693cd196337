using System.Globalization;
using System.Text.RegularExpressions;

namespace NoiseSynergy.Rigs.Intan;

/// <summary>Where Intan RHX listens, and what to ask it for.</summary>
/// <param name="Host">The computer that runs it.</param>
/// <param name="Ports">Those for commands, waveforms and spikes.</param>
/// <param name="Channels">Native names, such as A-010.</param>
/// <param name="Run">Whether to start acquisition too.</param>
internal sealed partial record IntanSettings(
    string Host,
    IReadOnlyList<int> Ports,
    IReadOnlyList<string> Channels,
    bool Run
)
{
    /// <summary>Reads a list such as "A-000..A-031,B-005". Null if it is not one.</summary>
    public static string[]? ParseChannels(string text)
    {
        Match[] ranges =
        [
            .. text.ToUpperInvariant()
                .Split(',', StringSplitOptions.TrimEntries)
                .Select(item => ChannelRange().Match(item)),
        ];
        static int[] Ends(Match range) =>
            [.. range.Groups["number"].Captures.Select(end => int.Parse(end.ValueSpan, CultureInfo.InvariantCulture))];
        return ranges.All(range => range.Success && Ends(range)[0] <= Ends(range)[^1])
            ?
            [
                .. ranges.SelectMany(range =>
                    Enumerable
                        .Range(Ends(range)[0], Ends(range)[^1] - Ends(range)[0] + 1)
                        .Select(number => FormattableString.Invariant($"{range.Groups["port"]}-{number:000}"))
                ),
            ]
            : null;
    }

    [GeneratedRegex(@"^(?<port>[A-H])-(?<number>[0-9]{3})(\.\.\k<port>-(?<number>[0-9]{3}))?$")]
    private static partial Regex ChannelRange();
}
