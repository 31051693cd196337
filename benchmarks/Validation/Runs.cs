using System.CommandLine;
using System.CommandLine.Parsing;
using System.Text.Json;
using NoiseSynergy.Cli.Options;
using NoiseSynergy.Estimators.Decoding;
using NoiseSynergy.Simulation.Exact;
using NoiseSynergy.Simulation.Populations;

namespace NoiseSynergy.Benchmarks.Validation;

/// <summary>The runs that a command's options ask for.</summary>
/// <param name="Populations">With known answers.</param>
/// <param name="Seeds">Of each.</param>
/// <param name="Folder">Where runs are kept for the next command, or null.</param>
internal sealed record Runs(IReadOnlyList<Population> Populations, int[] Seeds, string? Folder)
{
    /// <summary>Adds the options, and sets what the command does with the runs. That returns its exit code.</summary>
    public static Command Command(string name, string description, int seeds, Func<Runs, int> action)
    {
        var command = new Command(name, description);
        var count = OptionTypes
            .Whole("--seeds", $"Runs of each population. [default: {seeds}]", 1, 100_000)
            .On(command);
        var first = OptionTypes.Whole("--first-seed", "[default: 1]", 0, 1_000_000_000).On(command);
        var names = string.Join(", ", Catalogue.All.Select(population => population.Name));
        var only = OptionTypes
            .Parsed("--only", "Populations, as A,B. [default: all]", $"some of {names}", Find)
            .On(command);
        var twins = new Option<string[]>("--twin")
        {
            Description = "Add a network fitted to a real recording, as \"NAME INPUT [options of analyze]\".",
        }.On(command);
        var folder = new Option<string>("--keep")
        {
            Description = "Keep each run in this folder, and take those that are there. Empty it when the fit changes.",
        }.On(command);
        command.SetAction(
            async (given, _) =>
            {
                List<Population> populations = [.. given.GetList(only) ?? Catalogue.All];
                foreach (var words in (given.GetValue(twins) ?? []).Select(CommandLineParser.SplitCommandLine))
                {
                    populations.Add(Population.TwinOf(words.First(), await RasterFiles.ReadAsync([.. words.Skip(1)])));
                }

                int[] chosen = [.. Enumerable.Range(given.GetValue(first) ?? 1, given.GetValue(count) ?? seeds)];
                return action(new(populations, chosen, given.GetValue(folder)));
            }
        );
        return command;
    }

    /// <summary>Null repeats are each population's own.</summary>
    public Run[] All(int? repeats, Parts parts = Parts.All) =>
        [
            .. from pair in Populations
                .SelectMany(_ => Seeds, (population, seed) => (population, seed))
                .AsParallel()
                .AsOrdered()
                .WithDegreeOfParallelism(2)
            select Of(pair.population, pair.seed, repeats ?? pair.population.Repeats, parts),
        ];

    private static IReadOnlyList<Population>? Find(string list)
    {
        var names = OptionTypes.Split(list).ToHashSet();
        Population[] found = [.. Catalogue.All.Where(population => names.Contains(population.Name))];
        return found.Length > 0 && found.Length == names.Count ? found : null;
    }

    private Run Of(Population population, int seed, int repeats, Parts parts)
    {
        Truth Truth() => Kept($"{population.Name}.{seed}", () => population.Truth(seed));
        return Kept($"{population.Name}.{seed}.{repeats}.{(int)parts}", () =>
                Run.Of(population, seed, repeats, Truth(), parts)
            )
            .Under(DecoderSettings.Default);
    }

    private T Kept<T>(string name, Func<T> compute)
    {
        if (Folder is null)
        {
            return compute();
        }

        var path = Path.Combine(Directory.CreateDirectory(Folder).FullName, name + ".json");
        if (!File.Exists(path))
        {
            File.WriteAllText(path, JsonSerializer.Serialize(compute()));
        }

        return JsonSerializer.Deserialize<T>(File.ReadAllText(path))!;
    }
}
