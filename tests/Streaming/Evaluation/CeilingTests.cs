using NoiseSynergy.Estimators;
using NoiseSynergy.Streaming.Evaluation;

namespace NoiseSynergy.Tests.Streaming.Evaluation;

public sealed class CeilingTests
{
    [Theory]
    [InlineData(8, "resummed,chain", "near its ceiling of 3 bits")]
    [InlineData(8, "resummed", "exceeds the 3 bits")]
    [InlineData(0, "resummed,chain", null)]
    public async Task Units_that_tell_all_eight_bins_apart_are_warned_of(int tuning, string methods, string? expected)
    {
        using var scratch = new Scratch();
        var random = new Random(1);
        double[] rates =
        [
            .. Enumerable.Range(0, 8 * 60).Select(_ => 0.5 + tuning * 0.06 * (random.NextDouble() - 0.5) * 2),
        ];
        var raster = Raster.Create(8, 200, 60, (bin, _, unit) => random.NextDouble() < rates[bin * 60 + unit]);

        var outcome = await Tool.RunAsync(
            "analyze",
            scratch.Write("r.npy", raster),
            "--methods",
            methods,
            "--no-intervals",
            "--json"
        );

        var warnings = outcome.Json["warnings"]!
            .AsArray()
            .Where(each => each!["code"]!.ToString() == "few_stimulus_values");
        Assert.Equal(expected is null ? 0 : 1, warnings.Count());
        Assert.All(warnings, each =>
            Assert.Contains(expected!, each!["message"]!.ToString(), StringComparison.Ordinal)
        );
    }

    [Theory]
    [InlineData(150, 1, 40, "Groups of about 40 units (--population or --units) or a longer stimulus")]
    [InlineData(120, 4, 40, "Groups of about 10 units (--population")]
    [InlineData(8, 4, 2, "Single units (--population")]
    [InlineData(8, 8, 3, "A shorter --history or a longer stimulus")]
    [InlineData(1, 1, 0, "A longer stimulus")]
    public void The_remedy_counts_whole_units_and_never_asks_for_as_many_as_there_are(
        int columns,
        int history,
        int smaller,
        string remedy
    )
    {
        var answer = new Answer
        {
            Information = new(2.9),
            NoiseSynergy = new(0),
            Method = "decoder",
            Floor = 2.8,
            Ceiling = 3,
            Summary = "",
            SmallerGroup = smaller,
        };

        var warning = SelectionWarnings.NearCeiling(
            answer,
            new("", "", 1, history, 0, new() { Units = columns, Bins = 8 })
        );

        Assert.Contains($"squeezed towards zero. {remedy}", warning.Message, StringComparison.Ordinal);
    }
}
