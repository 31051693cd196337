using System.CommandLine;
using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Inference;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Cli.Options;

/// <summary>The options that make up an <see cref="Analysis"/>.</summary>
internal sealed class AnalysisOptions(Command command)
{
    private static readonly string AllMethods = NamesOf(MethodTable.All);
    private static readonly string DefaultMethods = NamesOf(MethodTable.All.In(new Analysis().Methods));

    private readonly Option<Duration?> bin = OptionTypes.Duration("--bin", "Bin width. [default: 20ms]").On(command);
    private readonly Option<string?> response = OptionTypes
        .Parsed(
            "--response",
            "Whether a unit fired in a bin (binary), or how often (counts). [default: binary]",
            "binary or counts",
            text => text is "binary" or "counts" ? text : null
        )
        .On(command);
    private readonly Option<string?> window = OptionTypes
        .Parsed(
            "--window",
            "Analyse only this stretch from each onset, as one bin, such as 50ms..250ms; or none.",
            "a start and an end from the onset, such as 50ms..250ms, or none",
            text => Window.TryParse(text, out _) ? text : null
        )
        .On(command);
    private readonly Option<string[]> discriminations = new Option<string[]>("--discriminate")
    {
        Description = "Tell two sets of stimuli apart, such as \"left*,right*\"; or none. May be repeated.",
    }.On(command);
    private readonly Option<string[]> epochs = new Option<string[]>("--epoch")
    {
        Description = $"A stretch to compare with others: {Epoch.Examples}; or none. May be repeated.",
    }.On(command);
    private readonly Option<bool> rateMatched = OptionTypes
        .Flag("--rate-matched", "Compare epochs at equal firing rates too.")
        .On(command);
    private readonly Option<bool> realign = OptionTypes
        .Flag("--realign", "Shift each repeat to match the others, which takes out jitter and creep.")
        .On(command);
    private readonly Option<bool> asRecorded = OptionTypes.Flag("--no-realign", "Undo --realign.").On(command);
    private readonly Option<string[]?> units = OptionTypes
        .List("--units", "Analyse only these units, such as A,B; none for no such limit.")
        .On(command);
    private readonly Option<string[]?> excludedUnits = OptionTypes
        .List("--exclude-units", "Leave out these units, or none.")
        .On(command);
    private readonly Option<IReadOnlyList<RepeatNumber>?> excludedRepeats = OptionTypes
        .Parsed(
            "--exclude-repeats",
            "Leave out these repeats, counted from 1, such as 2-4,9,chirp:7; or none.",
            "repeats such as 2-4,9,chirp:7, or none",
            RepeatNumber.ParseList
        )
        .On(command);

    private readonly Option<int?> last = OptionTypes
        .Whole("--last", "Use only this many of the latest repeats; 0 for all.", 0)
        .On(command);
    private readonly Option<string[]> populations = new Option<string[]>("--population")
    {
        Description = "Also estimate for a group of units, as NAME=A,B; or none. May be repeated.",
    }.On(command);
    private readonly Option<int?> history = OptionTypes
        .Whole("--history", "Take this many consecutive bins of each unit as one response. [default: 1]", 1)
        .On(command);
    private readonly Option<Methods?> methods = OptionTypes
        .Parsed("--methods", $"Some of {AllMethods}. [default: {DefaultMethods}]", $"some of {AllMethods}", ToMethods)
        .On(command);

    private readonly Option<double?> shrinkage = OptionTypes
        .Number("--shrinkage", "From 0 (the paper's literal formula) to 1. [default: 1/sqrt(repeats)]", 0, 1)
        .On(command);
    private readonly Option<bool> noIntervals = OptionTypes
        .Flag("--no-intervals", "Skip intervals, trend and forecast, which take most of the time.")
        .On(command);
    private readonly Option<Precision?> precision = OptionTypes
        .Parsed(
            "--precision",
            "The interval half-width that the forecast aims for, such as 0.5bit/s. [default: 2%]",
            "a percentage such as 2%, or a rate such as 0.5bit/s",
            Precision.Parse
        )
        .On(command);
    private readonly Option<string?> stopWhen = OptionTypes
        .Parsed(
            "--stop-when",
            "Say when the experiment can stop: once the synergy's sign is settled, or at a precision.",
            "sign, a precision such as 5% or 0.5bit/s, or none",
            text =>
                text == "none" ? ""
                : Stop.IsRule(text) ? text
                : null
        )
        .On(command);
    private readonly Option<bool> selfCheck = OptionTypes
        .Flag("--self-check", "Try the estimator on a twin of the data, whose answer is known. It takes six more fits.")
        .On(command);

    // A simulation's own seed is for its data.
    private readonly Option<int?>? seed = command.Options.Any(option => option.Name == "--seed")
        ? null
        : OptionTypes.Whole("--seed", "Changes every random choice of the analysis. [default: 0]", 0).On(command);

    /// <summary>
    /// Refuses names that a recording does not have. A live experiment only warns, since they may yet appear.
    /// </summary>
    public static void CheckNames(Analysis analysis, Streaming.Model.Recording recording)
    {
        var stimuli = recording.ToConfig(analysis).With(analysis).Stimuli;
        foreach (var pair in analysis.Discriminations)
        {
            if (pair.Fault(stimuli) is { } fault)
            {
                throw Refuse.Invalid($"--discriminate is '{pair}'. {fault}");
            }
        }
        string[] known = [.. recording.Units.Select(unit => unit.Name).Order(Names.Order)];
        if (analysis.NamedUnits().Except(known).ToArray() is [_, ..] unknown)
        {
            throw Refuse.Invalid(
                $"The recording has no unit {Names.List(unknown)}. Its units are {Names.List(known)}."
            );
        }
    }

    public bool SetsBin(ParseResult given) => given.GetValue(bin) is not null;

    /// <summary>Changes what was given on the command line, and keeps the rest.</summary>
    public Analysis Apply(ParseResult given, Analysis analysis) =>
        analysis with
        {
            BinWidth = given.GetValue(bin) ?? analysis.BinWidth,
            Counts = given.GetValue(response) is { } kind ? kind == "counts" : analysis.Counts,
            Window =
                given.GetValue(window) is { } text && Window.TryParse(text, out var stretch)
                    ? stretch
                    : analysis.Window,
            Discriminations = given.GetValue(discriminations) is [_, ..] pairs
                ? [.. pairs.Where(pair => pair != "none").Select(ToPair)]
                : analysis.Discriminations,
            Epochs = given.GetValue(epochs) is [_, ..] spans
                ? [.. spans.Where(span => span != "none").Select(ToEpoch)]
                : analysis.Epochs,
            RateMatched = given.GetValue(rateMatched) || analysis.RateMatched,
            Realign = given.GetValue(realign) || (analysis.Realign && !given.GetValue(asRecorded)),
            Units = given.GetList(units) ?? analysis.Units,
            ExcludedUnits = given.GetList(excludedUnits) ?? analysis.ExcludedUnits,
            ExcludedRepeats = given.GetList(excludedRepeats) ?? analysis.ExcludedRepeats,
            LastRepeats = given.GetValue(last) ?? analysis.LastRepeats,
            Populations = given.GetValue(populations) is [_, ..] groups
                ? [.. groups.Where(group => group != "none").Select(ToPopulation)]
                : analysis.Populations,
            History = given.GetValue(history) ?? analysis.History,
            Methods = given.GetValue(methods) ?? analysis.Methods,
            Shrinkage = given.GetValue(shrinkage) ?? analysis.Shrinkage,
            Intervals = analysis.Intervals && !given.GetValue(noIntervals),
            Precision = given.GetValue(precision) ?? analysis.Precision,
            StopWhen = given.GetValue(stopWhen) ?? analysis.StopWhen,
            SelfCheck = given.GetValue(selfCheck) || analysis.SelfCheck,
            Seed = (seed is null ? null : given.GetValue(seed)) ?? analysis.Seed,
        };

    private static string NamesOf(IEnumerable<IMethod> methods) => string.Join(",", methods.Select(MethodTable.Name));

    private static Methods? ToMethods(string text)
    {
        var names = OptionTypes.Split(text).ToHashSet();
        IMethod[] known = [.. MethodTable.All.Where(method => names.Contains(method.Name()))];
        return known.Length > 0 && known.Length == names.Count ? known.Flags() : null;
    }

    private static Epoch ToEpoch(string text) =>
        Epoch.Parse(text) ?? throw Refuse.Invalid($"--epoch is '{text}', but must be like {Epoch.Examples}.");

    private static StimulusPair ToPair(string text) =>
        StimulusPair.Parse(text)
        ?? throw Refuse.Invalid(
            $"--discriminate is '{text}', but must be two names with a comma between, "
                + $"such as \"left*,right*\". For a comma in a name, write *."
        );

    private static Population ToPopulation(string text) =>
        text.Split('=', 2) is [var name, var members]
            ? new(name.Trim(), OptionTypes.Split(members))
            : throw Refuse.Invalid($"--population is '{text}', but must be a name and its units, such as off=3,5,8.");
}
