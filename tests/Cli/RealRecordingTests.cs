using NoiseSynergy.Benchmarks;
using NoiseSynergy.Estimators;

namespace NoiseSynergy.Tests.Cli;

/// <summary>Every real recording under a repeated stimulus, whole and in parts, has a sound answer.</summary>
public sealed class RealRecordingTests
{
    private static readonly EstimatorOptions Decoder = new() { Methods = Methods.Decoder };

    public static TheoryData<string> Recordings =>
        ["retina-bars", "retina-flashes", "retina-movie", "one-state", "state-change"];

    [Theory]
    [Category(Needs.Slow)]
    [MemberData(nameof(Recordings))]
    public async Task The_whole_has_information_that_held_out_repeats_confirm(string name)
    {
        var answer = Estimator.Estimate(await ReadAsync(name), Decoder).Answer!;

        Assert.InRange(answer.Floor, answer.Information.Value / 2, answer.Information.Value);

        // The cortex has much to learn from few trials. Its interval is wide, but must still say more than the floor.
        var (value, isRetina) = (answer.Information.Value, name.StartsWith("retina", StringComparison.Ordinal));
        Assert.InRange(answer.Information.HalfWidth!.Value, 0.001, isRetina ? 0.15 * value : value - answer.Floor);
    }

    [Theory]
    [Category(Needs.Slow)]
    [MemberData(nameof(Recordings))]
    public async Task Disjoint_halves_of_seeded_subsets_agree_within_their_intervals(string name)
    {
        var whole = await ReadAsync(name);
        List<string> apart = [];
        for (var seed = 0; seed < 8; seed++)
        {
            var random = new Random(seed);
            int[] Some(int all, int count) => [.. Enumerable.Range(0, all).OrderBy(_ => random.Next()).Take(count)];
            int[] byFiring =
            [
                .. Enumerable
                    .Range(0, whole.Units)
                    .OrderBy(unit => Enumerable.Range(0, whole.Bins).Sum(bin => whole.Count(bin, unit))),
            ];
            var size = random.GetItems([3, 20, 60], 1)[0];
            var part = whole
                .SelectUnits(
                    seed switch
                    {
                        0 => [.. byFiring.Take(40)],
                        1 => [.. byFiring.TakeLast(80)],
                        _ => Some(whole.Units, size),
                    }
                )
                .SelectBins([.. Some(whole.Bins, seed < 2 ? 240 : random.Next(10, 200)).Order()]);
            var repeats = Some(whole.Repeats, seed % 2 == 0 ? 20 : 40);

            var (first, second) = (Half(..(repeats.Length / 2)), Half((repeats.Length / 2)..));

            apart.AddRange(Overlap(first.Information, second.Information) ? [] : [$"{seed}: {first}, {second}"]);
            apart.AddRange(Overlap(first.NoiseSynergy, second.NoiseSynergy) ? [] : [$"{seed}: {first}, {second}"]);

            Answer Half(Range which) =>
                Estimator.Estimate(part.SelectRepeats([.. repeats[which].Order()]), Decoder) is var estimate
                && estimate.Answer is { } answer
                    ? answer
                    : throw new Xunit.Sdk.XunitException($"Seed {seed}: {estimate.Reason}");
        }

        // Two exact 95% intervals lie apart once in 180 pairs. Among these 16, that is once in 12 runs, and twice in
        // one of 280.
        TestContext.Current.TestOutputHelper!.WriteLine($"{apart.Count} of 16 pairs lie apart.");
        Assert.True(apart.Count <= 1, string.Join('\n', apart));
    }

    [Fact]
    [Category(Needs.Slow)]
    public async Task The_160_cells_have_the_same_answer_in_analyze_and_replay_and_much_the_same_from_ten_repeats()
    {
        await using var rig = await Rig.StartAsync();
        string[] input = [.. Input("retina-movie"), "--methods", "decoder", "--no-intervals", "--json"];

        var analyzed = (await Tool.RunAsync(["analyze", .. input])).Estimate;
        var replayed = (await Tool.RunAsync(["replay", .. input, "--to", rig.Address, "--speed", "max"])).Estimate;
        var few = Estimator.Estimate(
            (await ReadAsync("retina-movie")).SelectRepeats([.. Enumerable.Range(0, 10)]),
            Decoder
        );

        // The network that reference/networks.py fits to these cells carries 5.88 bits.
        var information = analyzed.Number("answer.information.value");
        Assert.Equal(5.88, information, 0.08 * 5.88);
        Assert.Equal(analyzed["answer"]!.ToJsonString(), replayed["answer"]!.ToJsonString());
        Assert.InRange(information, few.Answer!.Information.Low!.Value, few.Answer.Information.High!.Value);
    }

    private static bool Overlap(Measurement a, Measurement b) => a.Low <= b.High && b.Low <= a.High;

    private static string[] Input(string name) =>
        name switch
        {
            "retina-bars" => Tool.Bars,
            "retina-flashes" => Tool.Flashes,
            "retina-movie" => [Outside.Shared("data/retina-movie/raster.npz"), "--bin", "20ms"],
            _ => [Outside.Shared($"data/auditory-cortex/{name}.csv"), "--duration", "150ms", "--response", "counts"],
        };

    private static Task<Raster> ReadAsync(string name) => RasterFiles.ReadAsync(Input(name));
}
