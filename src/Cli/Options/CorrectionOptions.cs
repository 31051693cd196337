using System.CommandLine;
using NoiseSynergy.Reports.Views;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Cli.Options;

/// <summary>
/// The options that correct an experiment's set-up. The command brings its own --duration, which files need too.
/// </summary>
internal sealed class CorrectionOptions(Command command)
{
    private readonly Option<string[]> shifts = new Option<string[]>("--shift-onsets")
    {
        Description =
            "Add this to an experiment's onsets as they were sent, such as -25ms; "
            + "or chirp=40ms for one stimulus; or none. May be repeated.",
    }.On(command);
    private readonly Option<bool> takeLate = OptionTypes
        .Flag("--take-late-onsets", "Also use the onsets that reached an experiment too late.")
        .On(command);
    private readonly Option<bool> dropLate = OptionTypes
        .Flag("--drop-late-onsets", "Undo --take-late-onsets.")
        .On(command);

    /// <summary>Changes what was given on the command line, and keeps the rest.</summary>
    public Analysis Apply(ParseResult given, Analysis analysis)
    {
        foreach (var (stimulus, duration) in Times(given, "--duration"))
        {
            analysis = analysis.WithDuration(stimulus, duration);
        }

        foreach (var (stimulus, shift) in Times(given, shifts.Name))
        {
            analysis = analysis.WithShift(stimulus, shift);
        }

        var take = analysis.TakeLateOnsets || given.GetValue(takeLate);
        return analysis with { TakeLateOnsets = take && !given.GetValue(dropLate) };
    }

    public void RefuseWithoutJournal(ParseResult given)
    {
        if (
            Array.Find<Option>([shifts, takeLate, dropLate], each => given.GetResult(each) is { Implicit: false }) is
            { } option
        )
        {
            throw Refuse.Invalid(
                $"{option.Name} is for a server's journal. The onsets of other files are "
                    + $"never late, and --onset-offset shifts them."
            );
        }
    }

    // Those for every stimulus come first, so that a stimulus's own wins wherever it was typed.
    private static IEnumerable<(string Stimulus, Duration? Time)> Times(ParseResult given, string option)
    {
        (string Stimulus, Duration? Time) Parse(string text)
        {
            var cut = text.LastIndexOf('=');
            return Corrections.TryParse(text[(cut + 1)..], out var time)
                ? (text[..Math.Max(0, cut)], time)
                : throw Refuse.Invalid(
                    $"{option} is '{text}', but must be a time with its unit, such as 25ms or chirp=32s, or none."
                );
        }

        return (given.GetValue<string[]>(option) ?? []).Select(Parse).OrderBy(each => each.Stimulus.Length > 0);
    }
}
