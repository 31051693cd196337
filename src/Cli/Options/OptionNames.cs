using System.CommandLine;

namespace NoiseSynergy.Cli.Options;

/// <summary>The options by which someone at a command line knows the protocol's fields.</summary>
internal static class OptionNames
{
    /// <summary>Every field of the Analysis message, and the option that sets it.</summary>
    public static IReadOnlyList<(string Field, string Option)> OfAnalysis { get; } =
    [
        ("bin_width", "--bin"),
        ("units", "--units"),
        ("populations", "--population"),
        ("shrinkage", "--shrinkage"),
        ("excluded_units", "--exclude-units"),
        ("excluded_repeats", "--exclude-repeats"),
        ("last_repeats", "--last"),
        ("history", "--history"),
        ("methods", "--methods"),
        ("no_intervals", "--no-intervals"),
        ("no_intervals", "--intervals"),
        ("precision", "--precision"),
        ("corrections", "--duration"),
        ("corrections", "--shift-onsets"),
        ("take_late_onsets", "--take-late-onsets"),
        ("take_late_onsets", "--drop-late-onsets"),
        ("response", "--response"),
        ("window", "--window"),
        ("discriminations", "--discriminate"),
        ("epochs", "--epoch"),
        ("rate_matched", "--rate-matched"),
        ("rate_matched", "--no-rate-matched"),
        ("stop_when", "--stop-when"),
        ("seed", "--seed"),
        ("self_check", "--self-check"),
        ("self_check", "--no-self-check"),
        ("realign", "--realign"),
        ("realign", "--no-realign"),
    ];

    private static readonly (string Field, string Option)[] InMessages =
    [
        ("analysis.corrections.duration", "--duration"),
        ("analysis.corrections.onset_shift", "--shift-onsets"),
        ("analysis.corrections", "--duration or --shift-onsets"),
        .. OfAnalysis.Select(pair => ("analysis." + pair.Field, pair.Option)),
        ("config.stimuli.duration", "--duration"),
        ("history_units", "--history-units"),
        (Client.Tls.TrustSetting, "--trust"),
    ];

    /// <summary>The fields of the analysis whose options were typed, whatever their values.</summary>
    public static IEnumerable<string> GivenAnalysisFields(ParseResult given)
    {
        var results = given.CommandResult.Children.OfType<System.CommandLine.Parsing.OptionResult>();
        var typed = results.Where(result => !result.Implicit).Select(result => result.Option.Name);
        return OfAnalysis.Where(pair => typed.Contains(pair.Option)).Select(pair => pair.Field).Distinct();
    }

    /// <summary>A message of the libraries, with options in place of fields.</summary>
    public static string Translate(string message) =>
        InMessages.Aggregate(message, (text, pair) => text.Replace(pair.Field, pair.Option, StringComparison.Ordinal));
}
