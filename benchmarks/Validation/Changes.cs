using System.CommandLine;
using NoiseSynergy.Cli.Options;
using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Estimators.Numerics;
using NoiseSynergy.Simulation.Faults;
using NoiseSynergy.Simulation.Populations;
using NoiseSynergy.Streaming.Evaluation;
using NoiseSynergy.Streaming.Model;
using static System.FormattableString;

namespace NoiseSynergy.Benchmarks.Validation;

/// <summary>Comparisons of epochs, and recordings with faults, where the truth is known.</summary>
internal static class Changes
{
    private static readonly string[] Unchanging =
    [
        "moderate",
        "full-field",
        "limited-40",
        "switching-24",
        "eight-stimuli-limited-150",
        "counts-limited-40",
        "counts-gain-40",
    ];

    private static readonly (string Name, FaultyRecording Model, bool Realign)[] Faults =
    [
        ("None", new(), false),
        ("Rates fall by 40%", new() { Rundown = 0.4 }, false),
        ("Shapes change by 40%", new() { Morph = 0.4 }, false),
        ("Jitter of 4 ms", new() { Jitter = 4 }, false),
        ("The same, realigned", new() { Jitter = 4 }, true),
        ("Creep of 16 ms", new() { Creep = 16 }, false),
        ("The same, realigned", new() { Creep = 16 }, true),
    ];

    public static Command Command()
    {
        var command = new Command(
            "changes",
            "False and found differences between epochs, and the synergy left by faults."
        );
        var count = OptionTypes.Whole("--seeds", "Runs of each row. [default: 10]", 1, 100_000).On(command);
        command.SetAction(
            async (given, _) =>
            {
                int[] seeds = [.. Enumerable.Range(1, given.GetValue(count) ?? 10)];
                await PrintEpochsAsync(seeds);
                await PrintFaultsAsync(seeds);
            }
        );
        return command;
    }

    /// <summary>The first so many repeats against the rest.</summary>
    public static async Task<Comparison> CompareAsync(Raster raster, int earlier, bool rateMatched = false)
    {
        var analysis = new Analysis
        {
            Counts = raster.HasCounts,
            RateMatched = rateMatched,
            Epochs = [new("a") { First = 1 }, new("b") { First = earlier + 1 }],
        };
        var input = (await raster.ToRecording().InputsByRepeatsAsync(analysis)).MaxBy(at => at.Key).Value;
        return new Evaluator().Compute(input, Kind.Comparisons).Comparisons[0];
    }

    /// <summary>A population whose later half of the repeats has no noise correlations.</summary>
    public static Raster LosingCorrelations(string population, int aSide, int seed)
    {
        // A shuffle of many repeats is nearly a sample of independent units.
        var real = Catalogue.Named(population).Sample(aSide + 8 * aSide, seed);
        var free = Shuffle.Repeats(real.SelectRepeats([.. Enumerable.Range(aSide, 8 * aSide)]), seed, Workers.Default);
        return Raster.Create(real.Bins, 2 * aSide, real.Units, (bin, repeat, unit) =>
            (repeat < aSide ? real : free)[bin, repeat, unit]
        );
    }

    /// <summary>An evaluation as far as the answer and its warnings.</summary>
    public static async Task<Update> AnswerAsync(Recording recording, bool realign)
    {
        var input = (await recording.InputsByRepeatsAsync(new() { Methods = Methods.Decoder, Realign = realign }))
            .MaxBy(at => at.Key)
            .Value;
        return new Evaluator().Compute(input, Kind.Warnings, Kind.Timing, Kind.Answer);
    }

    private static async Task PrintEpochsAsync(int[] seeds)
    {
        Markdown.Header(
            "Population",
            "Repeats",
            "Information changed",
            "Synergy changed",
            "Mean change of information",
            "Of synergy"
        );
        async Task RowAsync(string name, int earlier, int later, Func<int, Raster> sample)
        {
            var runs = await seeds
                .ToAsyncEnumerable()
                .Select(async (int seed, CancellationToken _) => await CompareAsync(sample(seed), earlier))
                .ToArrayAsync();
            Markdown.Row(
                name,
                $"{earlier} and {later}",
                $"{runs.Count(run => run.Information!.ExcludesZero)} of {runs.Length}",
                $"{runs.Count(run => run.NoiseSynergy!.ExcludesZero)} of {runs.Length}",
                Spread(runs.Select(run => run.Information!)),
                Spread(runs.Select(run => run.NoiseSynergy!))
            );
        }

        foreach (var name in Unchanging)
        {
            await RowAsync($"`{name}`", 20, 80, seed => Catalogue.Named(name).Sample(100, seed));
        }

        await RowAsync("`limited-200` loses its correlations", 30, 30, seed =>
            LosingCorrelations("limited-200", 30, seed)
        );
    }

    private static async Task PrintFaultsAsync(int[] seeds)
    {
        Markdown.Header("Fault", "Synergy", "Slow", "Fast", "Warnings");
        foreach (var (name, model, realign) in Faults)
        {
            var runs = await seeds
                .ToAsyncEnumerable()
                .Select(
                    async (int seed, CancellationToken _) => await AnswerAsync(model.Simulate(seed).Recording, realign)
                )
                .ToArrayAsync();
            string Of(Func<Estimate, Measurement> read) => Spread(runs.Select(run => read(run.Estimates[0].Estimate)));
            var warnings = runs.SelectMany(run => run.Warnings)
                .CountBy(warning => warning.Code)
                .Select(code => $"`{code.Key}` in {code.Value}");
            Markdown.Row(
                name,
                Of(found => found.Answer!.NoiseSynergy),
                Of(found => found.SlowSynergy!),
                Of(found => found.FastSynergy!),
                string.Join(", ", warnings.DefaultIfEmpty("none"))
            );
        }
    }

    private static string Spread(IEnumerable<Measurement> runs)
    {
        static string Show(double value) => Invariant($"{value:+0.000;−0.000;0.000}");
        double[] values = [.. runs.Select(run => run.Value)];
        return $"{Show(values.Average())} ({Show(values.Min())} to {Show(values.Max())})";
    }
}
