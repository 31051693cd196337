using System.CommandLine;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Cli.Options;

/// <summary>How long repeats last.</summary>
internal sealed class DurationOptions(Command command)
{
    private readonly Option<string[]> durations = new Option<string[]>("--duration")
    {
        Description =
            "How much of each repeat to analyse, such as 6.66s; or chirp=32s for one stimulus. May be repeated.",
    }.On(command);

    /// <summary>The duration of all stimuli, if given, and those of single ones.</summary>
    public (Duration? Usual, IReadOnlyDictionary<string, Duration> Own) Read(ParseResult given)
    {
        Dictionary<string, Duration> named = [];
        foreach (var text in given.GetValue(durations) ?? [])
        {
            var cut = text.LastIndexOf('=');
            named[text[..Math.Max(0, cut)]] = Duration.TryParse(text[(cut + 1)..], out var duration)
                ? duration
                : throw Refuse.Invalid(
                    $"--duration is '{text}', but must be a duration with its unit, such as 6.66s or chirp=32s."
                );
        }

        return (named.Remove("", out var usual) ? usual : null, named);
    }
}
