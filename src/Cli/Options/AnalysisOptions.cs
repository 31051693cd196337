using System.CommandLine;
using NoiseSynergy.Streaming;
using NoiseSynergy.Streaming.Events;
using NoiseSynergy.Streaming.Setup;

namespace NoiseSynergy.Cli.Options;

/// <summary>The options that make up an <see cref="Analysis"/>.</summary>
internal sealed class AnalysisOptions(Command command)
{
    private readonly Option<Duration?> bin = OptionTypes.Duration("--bin", "Bin width. [default: 20ms]").On(command);
    private readonly Option<string[]?> units = OptionTypes.List("--units", "Analyse only these units, such as A,B.").On(command);
    private readonly Option<string[]> populations = new Option<string[]>("--population") { Description = "Also estimate for a group of units, as NAME=A,B. May be repeated." }.On(command);
    private readonly Option<double?> shrinkage = OptionTypes.Number("--shrinkage", "From 0 (the paper's literal formula) to 1. [default: 1/sqrt(repeats)]", 0, 1).On(command);

    /// <summary>Refuses names that a recording does not have. A live experiment only warns, since they may yet appear.</summary>
    public static void CheckNames(Analysis analysis, Recording recording)
    {
        string[] known = [.. recording.Units.Select(unit => unit.Name).Order(Names.Order)];
        if (analysis.Populations.SelectMany(population => population.Units).Concat(analysis.Units).Except(known).ToArray() is [_, ..] unknown)
        {
            throw Refuse.Invalid($"The recording has no unit {Names.List(unknown)}. Its units are {Names.List(known)}.");
        }
    }

    /// <summary>Changes what was given on the command line, and keeps the rest.</summary>
    public Analysis Apply(ParseResult given, Analysis analysis) => analysis with
    {
        BinWidth = given.GetValue(bin) ?? analysis.BinWidth,
        Units = given.GetValue(units) ?? analysis.Units,
        Populations = given.GetValue(populations) is [_, ..] groups ? [.. groups.Select(ToPopulation)] : analysis.Populations,
        Shrinkage = given.GetValue(shrinkage) ?? analysis.Shrinkage,
    };

    private static Population ToPopulation(string text) => text.Split('=', 2) is [var name, var members]
        ? new(name.Trim(), OptionTypes.Split(members))
        : throw Refuse.Invalid($"--population is '{text}', but must be a name and its units, such as off=3,5,8.");
}
