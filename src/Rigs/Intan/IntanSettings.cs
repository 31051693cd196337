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
        List<string> channels = [];
        foreach (var item in text.ToUpperInvariant().Split(',', StringSplitOptions.TrimEntries))
        {
            var range = ChannelRange().Match(item);
            int End(Index which) =>
                int.Parse(range.Groups["number"].Captures[which].ValueSpan, CultureInfo.InvariantCulture);
            if (!range.Success || End(0) > End(^1))
            {
                return null;
            }

            for (var number = End(0); number <= End(^1); number++)
            {
                channels.Add(FormattableString.Invariant($"{range.Groups["port"]}-{number:000}"));
            }
        }

        return [.. channels];
    }

    [GeneratedRegex(@"^(?<port>[A-H])-(?<number>[0-9]{3})(\.\.\k<port>-(?<number>[0-9]{3}))?$")]
    private static partial Regex ChannelRange();
}
