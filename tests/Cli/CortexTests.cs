using System.IO.Compression;
using System.Text.Json.Nodes;

namespace NoiseSynergy.Tests.Cli;

public sealed class CortexTests
{
    private static readonly string[] Options =
    [
        .. "--duration 150ms --response counts --no-intervals --discriminate left*,right*".Split(' '),
        "--discriminate",
        "left_20_at_60, right_20_at_60",
    ];

    [Theory]
    [Category(Needs.Slow)]
    [InlineData("one-state.csv", 1, 3600)]
    [InlineData("state-change.csv", 1, 2391)]
    [InlineData("state-change.csv", 2392, 3600)]
    public async Task Real_cortex_gives_its_authors_accuracies_and_the_references_d_prime(
        string name,
        int first,
        int last
    )
    {
        using var scratch = new Scratch();
        var lines = await File.ReadAllLinesAsync(Outside.Shared($"data/auditory-cortex/{name}"));
        var expected = JsonNode.Parse(
            await File.ReadAllTextAsync(Outside.Shared("data/auditory-cortex/expected.json"))
        )![name]!;
        var path = scratch.Write(name, string.Join('\n', [lines[0], .. lines[first..(last + 1)]]));

        var update = JsonNode.Parse((await Tool.RunAsync(["analyze", path, "--json", .. Options])).Output)!;

        var (sides, pair) = (update["discriminations"]![0]!, update["discriminations"]![1]!);
        foreach (
            var (field, value) in expected[
                $"trials {first}-{last}, left* against right*, the authors' values"
            ]!.AsObject()
        )
        {
            Assert.Equal(value!.GetValue<double>(), sides.Number($"{field}.value"), 0.02);
        }

        Assert.Null(sides["dPrimeSquared"]);
        Assert.Equal(last == 3600 && first > 1, pair["dPrimeSquaredIsFloor"]!.GetValue<bool>());
        Assert.Equal(last - first + 1, update["estimates"]![0]!.Number("trials"));
        string[] exact = last - first + 1 == 3600 ? ["dPrimeSquared", "shuffledDPrimeSquared"] : [];
        var reference = expected["all trials, left_20_at_60 against right_20_at_60, by reference/discrimination.py"]!;
        Assert.All(exact, field => Assert.Equal(reference.Number(field), pair.Number($"{field}.value"), 1e-6));
    }

    [Fact]
    public async Task Five_hundred_images_lead_with_the_pooled_answer_and_export_their_tuning()
    {
        using var scratch = new Scratch();
        var random = new Random(1);
        string Row(int trial) =>
            $"=image {trial % 500},"
            + string.Join(',', Enumerable.Range(0, 4).Select(unit => 9 * (trial % 500 >> unit & 1) + random.Next(2)));
        var path = scratch.Write(
            "images.csv",
            string.Join('\n', ["image,u1,u2,u3,u4", .. Enumerable.Range(0, 5000).Select(Row)])
        );

        var outcome = await Tool.RunAsync(
            "analyze",
            path,
            "--duration",
            "100ms",
            "--response",
            "counts",
            "--no-intervals",
            "--export",
            scratch["all.zip"]
        );

        // The four units spell out four binary digits of the image's number.
        Assert.Matches(@"That is (3\.9|4\.0)\d bits a trial", outcome.Output);
        Assert.Contains("5000 trials", outcome.Output, StringComparison.Ordinal);
        Assert.Contains("Confusion", outcome.Output, StringComparison.Ordinal);
        Assert.InRange(outcome.Output.Split('\n').Length, 20, 45);
        using var zip = ZipFile.OpenRead(scratch["all.zip"]);
        string[] Lines(string name) => new StreamReader(zip.GetEntry(name)!.Open()).ReadToEnd().TrimEnd().Split("\r\n");
        Assert.Equal(1 + 4 * 500, Lines("tuning.csv").Length);
        Assert.Contains(",\"'=image 0\",", Lines("tuning.csv")[1], StringComparison.Ordinal);
        Assert.Equal(5000, Lines("confusion.csv").Skip(1).Sum(line => int.Parse(line.Split(',')[^1], null)));
        Assert.Equal(1 + 7, Lines("breakdown.csv").Length);
    }
}
