using System.Text.Json.Nodes;
using MathNet.Numerics.Distributions;
using NoiseSynergy.Estimators;
using static System.FormattableString;

namespace NoiseSynergy.Tests.Streaming.Evaluation;

/// <summary>Each design that fakes information is named, and its nearest sound one is not.</summary>
public sealed class DesignWarningTests : IDisposable
{
    private static readonly Raster Movie = Rasters.Random(50, 24, 6, seed: 4, sharedNoise: 0);

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(true, 0.4, true)]
    [InlineData(true, 0, false)]
    [InlineData(false, 0.4, false)]
    public async Task Stimuli_in_blocks_are_a_fault_if_firing_drifts(bool blocked, double drift, bool warns)
    {
        var random = new Random(2);
        var trials = Enumerable
            .Range(0, 120)
            .Select(k =>
                (
                    blocked ? k / 60 : k % 2,
                    Counts(30, u => Poisson.Sample(random, 4 * Math.Exp(drift * (k / 60.0 - 1) * (u % 2 * 2 - 1))))
                )
            );

        var update = await OfCountsAsync(trials);

        Assert.Equal(warns, Codes(update).Contains("blocked_stimuli"));
        Assert.Equal(warns, Summary(update).Contains("Caution: the stimuli came in blocks", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(6, 0.7, 24, 24)]
    [InlineData(40, 3, 60, 2)]
    [InlineData(6, 0.7, 48, 0)]
    [InlineData(2, 0.3, 2000, 0)]
    [InlineData(60, 0.02, 400, 0)]
    public async Task Trials_that_were_saved_twice_are_counted(int units, double rate, int trials, int copies)
    {
        var random = new Random(3);
        var own = Enumerable
            .Range(0, trials)
            .Select(k => (k % 2, Counts(units, _ => Poisson.Sample(random, rate))))
            .ToArray();

        var message = Message(await OfCountsAsync([.. own, .. own.Take(copies)]), "duplicate_trials");

        Assert.Equal(copies > 0, message is not null);
        Assert.True(copies == 0 || int.Parse(message!.Split(' ')[0], null) - copies is >= 0 and <= 2, message);
    }

    [Fact]
    public async Task A_repeat_of_a_movie_that_was_saved_twice_is_said_beside_the_number()
    {
        var twice = Raster.Create(50, 25, 6, (bin, repeat, unit) => Movie[bin, repeat % 24, unit]);

        var update = (await Tool.RunAsync("analyze", scratch.Write("r.npy", twice), "--no-intervals", "--json")).Json;

        Assert.StartsWith("1 of 25 trials", Message(update, "duplicate_trials"), StringComparison.Ordinal);
        Assert.EndsWith(
            "Caution: some trials occur twice; see the warnings.",
            Summary(update),
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData(94)]
    [InlineData(-200)]
    [InlineData(0)]
    public async Task Clocks_that_run_apart_are_named_with_their_difference(int ppm)
    {
        var update = await OfMovieAsync(150, time => time * (1 + ppm * 1e-6));

        string[] expected = ppm == 0 ? [] : ["clock_skew"];
        Assert.Equal(expected, Codes(update).Intersect(["clock_skew", "state_change", "misaligned_repeat"]));
        if (Message(update, "clock_skew") is { } message)
        {
            var said = int.Parse(message.Split(" ppm")[0].Split(' ')[^1], null);
            Assert.Equal(ppm, message.Contains("later", StringComparison.Ordinal) ? said : -said, 10.0);
        }
    }

    [Theory]
    [InlineData(32, "steps of 32 ms")]
    [InlineData(8, "steps of 8 ms")]
    [InlineData(10, null)]
    [InlineData(1 / 30.0, null)]
    public async Task Times_in_steps_that_do_not_fit_the_bin_are_named(double milliseconds, string? says)
    {
        var update = await OfMovieAsync(2, time => Math.Round(1000 * time / milliseconds) * milliseconds / 1000);

        var message = Message(update, "coarse_times");
        Assert.True(says is null ? message is null : message!.Contains(says, StringComparison.Ordinal), message);
    }

    [Fact]
    public async Task A_rigs_clock_that_is_too_slow_for_the_bin_is_named_live()
    {
        await using var rig = await Rig.StartAsync();
        var config = Rig.Config();
        config.Analysis = new() { BinWidth = new() { Nanos = 2_500_000 } };
        await rig.CreateAsync(config: config);
        await rig.SendAsync(Rig.Repeat(1));

        Assert.Contains((await rig.FinishAsync()).Warnings, warning => warning.Code == "coarse_times");
    }

    [Theory]
    [InlineData("--window=0ms..2.5s", "In 23 of 24 trials")]
    [InlineData("--duration=2.5s", "Shorten --duration")]
    [InlineData("--window=1s..2s", null)]
    [InlineData("--duration=2.02s", null)]
    public async Task A_stretch_that_reaches_into_the_next_trial_is_named(string option, string? says)
    {
        var message = Message(await OfMovieAsync(2, time => time, option), "overlapping_trials");

        Assert.True(says is null ? message is null : message!.Contains(says, StringComparison.Ordinal), message);
    }

    private static int[] Counts(int units, Func<int, int> count) => [.. Enumerable.Range(0, units).Select(count)];

    private static IEnumerable<string> Codes(JsonNode update) =>
        update["warnings"]!.AsArray().Select(warning => warning!["code"]!.ToString());

    private static string? Message(JsonNode update, string code) =>
        update["warnings"]!
            .AsArray()
            .SingleOrDefault(each => each!["code"]!.ToString() == code)
            ?["message"]!.ToString();

    private static string Summary(JsonNode update) => update["estimates"]![0]!["answer"]!["summary"]!.ToString();

    private async Task<JsonNode> OfCountsAsync(IEnumerable<(int Stimulus, int[] Counts)> trials)
    {
        var all = trials.ToArray();
        var heading = string.Join(',', all[0].Counts.Select((_, unit) => $"u{unit}").Prepend("stimulus"));
        var rows = all.Select(trial => $"s{trial.Stimulus},{string.Join(',', trial.Counts)}");
        var table = scratch.Write("counts.csv", string.Join('\n', rows.Prepend(heading)));
        return (
            await Tool.RunAsync("analyze", table, "--duration=200ms", "--response=counts", "--no-intervals", "--json")
        ).Json;
    }

    private async Task<JsonNode> OfMovieAsync(
        double period,
        Func<double, double> clock,
        string option = "--duration=1s"
    )
    {
        var random = new Random(1);
        List<string> rows = ["unit,time_s", Invariant($"0,{clock(20 + period * Movie.Repeats)}")];
        Movie.ForEachFiring(
            (bin, repeat, unit, _) =>
                rows.Add(Invariant($"{unit},{clock(10 + period * repeat + 0.02 * (bin + random.NextDouble()))}"))
        );
        var onsets = Enumerable.Range(0, Movie.Repeats).Select(repeat => Invariant($"{10 + period * repeat}"));
        return (
            await Tool.RunAsync(
                "analyze",
                scratch.Write("spikes.csv", string.Join('\n', rows)),
                $"--onsets={scratch.Write("onsets.csv", string.Join('\n', onsets.Prepend("time_s")))}",
                option,
                "--methods=resummed",
                "--no-intervals",
                "--json"
            )
        ).Json;
    }
}
