using System.CommandLine;
using System.Globalization;
using NoiseSynergy.Streaming.Model;
using NoiseSynergy.Streaming.Triggers;

namespace NoiseSynergy.Cli.Options;

/// <summary>
/// The options that say how pulses mark repeats, and how long those last. Files and live rigs share them.
/// </summary>
internal sealed class TriggerOptions(Command command)
{
    private readonly DurationOptions durations = new(command);
    private readonly Option<string[]> lines = new Option<string[]>("--ttl-line")
    {
        Description = "The TTL line that marks the stimulus, counted from 1; or 2=chirp to name it. May be repeated.",
    }.On(command);
    private readonly Option<Edges?> edges = OptionTypes
        .Parsed<Edges?>(
            "--ttl-edge",
            "Which edges are pulses: rising, falling or both. [default: rising]",
            "rising, falling or both",
            text =>
                text switch
                {
                    "rising" => Edges.Rising,
                    "falling" => Edges.Falling,
                    "both" => Edges.Both,
                    _ => null,
                }
        )
        .On(command);

    private readonly Option<FramePattern?> frames = OptionTypes
        .Parsed(
            "--frames",
            "There is a pulse for each frame: skip=151,period=1600,offset=0,length=1600. Only period is required.",
            "like skip=151,period=1600,offset=0,length=1600, with offset + length at most the period",
            FramePattern.Parse
        )
        .On(command);

    public TriggerSettings Settings(ParseResult given)
    {
        Dictionary<int, string> named = [];
        var texts = given.GetValue(lines) ?? [];
        foreach (var text in texts)
        {
            var parts = text.Split('=', 2, StringSplitOptions.TrimEntries);
            var name = parts.ElementAtOrDefault(1) ?? (texts.Length == 1 ? Stimulus.DefaultName : $"line {parts[0]}");
            var isLine = int.TryParse(parts[0], CultureInfo.InvariantCulture, out var line) && line >= 1;
            if (!isLine || !named.TryAdd(line, name))
            {
                throw Refuse.Invalid(
                    $"--ttl-line is '{text}', but must be a line's number from 1, "
                        + $"such as 2 or 2=chirp, and each line once."
                );
            }
        }

        return new()
        {
            Lines = named,
            Edges = given.GetValue(edges) ?? Edges.Rising,
            Frames = given.GetValue(frames),
        };
    }

    public (Duration? Usual, IReadOnlyDictionary<string, Duration> Own) Durations(ParseResult given) =>
        durations.Read(given);
}
