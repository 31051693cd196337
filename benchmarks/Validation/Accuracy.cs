using System.CommandLine;
using NoiseSynergy.Cli.Options;
using NoiseSynergy.Simulation.Exact;
using NoiseSynergy.Simulation.Populations;

namespace NoiseSynergy.Benchmarks.Validation;

/// <summary>
/// Every method, and the answer's intervals, on populations whose truth is known. Null <paramref name="repeats"/> means
/// each population's own.
/// </summary>
internal sealed class Accuracy(IReadOnlyList<Population> populations, int[] seeds, int? repeats, RunLog log)
{
    private const int DefaultSeeds = 10;

    private readonly Dictionary<(string Population, int Seed), Truth> truths = [];
    private readonly Dictionary<(string Population, int Seed, int Repeats), Run> runs = [];

    public static Command Command()
    {
        var command = new Command(
            "accuracy",
            "Errors of every method, and coverage of the answer's intervals. Exits with 1 if the bar is missed."
        );
        var count = OptionTypes
            .Whole(
                "--seeds",
                $"Runs of each population. Means use the first {Bar.Seeds}. [default: {DefaultSeeds}]",
                1,
                100_000
            )
            .On(command);
        var first = OptionTypes.Whole("--first-seed", "[default: 1]", 0, 1_000_000_000).On(command);
        var names = string.Join(", ", Catalogue.All.Select(population => population.Name));
        var only = OptionTypes
            .Parsed("--only", "Populations, as A,B. [default: all]", $"some of {names}", Find)
            .On(command);
        var repeats = OptionTypes
            .Whole(
                "--repeats",
                $"Only this many, and no chain. [default: the population's own, and {Bar.FewRepeats}]",
                4
            )
            .On(command);
        var file = new Option<string>("--runs") { Description = "Write a CSV line for each run to this file." }.On(
            command
        );
        command.SetAction(given =>
        {
            using var log = new RunLog(given.GetValue(file));
            int[] seeds = [.. Enumerable.Range(given.GetValue(first) ?? 1, given.GetValue(count) ?? DefaultSeeds)];
            return new Accuracy(given.GetList(only) ?? Catalogue.All, seeds, given.GetValue(repeats), log).Print();
        });
        return command;
    }

    private static IReadOnlyList<Population>? Find(string list)
    {
        var names = OptionTypes.Split(list).ToHashSet();
        Population[] found = [.. Catalogue.All.Where(population => names.Contains(population.Name))];
        return found.Length > 0 && found.Length == names.Count ? found : null;
    }

    private int Print()
    {
        var tables = new AccuracyTables();
        AccuracyTables.ValuesHeader();
        foreach (var population in populations)
        {
            tables.Values([
                .. seeds.Take(Bar.Seeds).Select(seed => Measure(population, seed, repeats, repeats is null)),
            ]);
        }

        int?[] lengths = repeats is null ? [null, Bar.FewRepeats] : [repeats];
        AccuracyTables.IntervalsHeader("Population");
        foreach (var population in populations)
        {
            Array.ForEach(lengths, length => tables.Intervals(AllSeeds([population], length)));
        }

        AccuracyTables.IntervalsHeader("Populations");
        var groups = new[] { ("design", Catalogue.Design), ("hard", Catalogue.Hard), ("untuned", Catalogue.Untuned) };
        foreach (var (name, group) in groups)
        {
            Population[] chosen = [.. populations.Intersect(group)];
            foreach (var length in chosen.Length == 0 ? [] : lengths)
            {
                tables.Total(
                    $"{chosen.Length} {name}",
                    length is null ? "default" : $"{length}",
                    AllSeeds(chosen, length)
                );
            }
        }

        AccuracyTables.Notes([.. runs.Values]);
        Console.WriteLine($"Rows that miss the bar: {tables.Misses}.");
        return tables.Misses == 0 ? 0 : 1;
    }

    private Run[] AllSeeds(Population[] chosen, int? length) =>
        [.. chosen.SelectMany(population => seeds.Select(seed => Measure(population, seed, length, withChain: false)))];

    private Run Measure(Population population, int seed, int? length, bool withChain)
    {
        var key = (population.Name, seed, Repeats: length ?? population.Repeats);
        if (!runs.TryGetValue(key, out var run))
        {
            var truth = truths.GetValueOrDefault((population.Name, seed)) ?? population.Truth(seed);
            truths[(population.Name, seed)] = truth;
            runs[key] = run = Run.Of(population, seed, key.Repeats, truth, withChain);
            log.Write(run);
        }

        return run;
    }
}
