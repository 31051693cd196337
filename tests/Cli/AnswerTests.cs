using System.Globalization;
using System.IO.Compression;
using Microsoft.VisualBasic.FileIO;
using NoiseSynergy.Cli.Display;
using Spectre.Console;

namespace NoiseSynergy.Tests.Cli;

/// <summary>The terminal and the export, held against the JSON.</summary>
public sealed class AnswerTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(34, "1%", "more repeats for intervals of ±")]
    [InlineData(20, "90%", "Enough repeats")]
    [InlineData(3, "1%", "chain")]
    public async Task Leaving_out_what_the_terminal_does_not_show_changes_nothing_in_it(
        int repeats,
        string precision,
        string says
    )
    {
        string[] analyze =
        [
            "analyze",
            scratch.Write("r.npy", Rasters.Random(30, repeats, 4, seed: 1)),
            "--precision",
            precision,
        ];

        var (headline, all) = (
            await Tool.RunAsync(analyze),
            await Tool.RunAsync([.. analyze, "--export", scratch["r.zip"]])
        );

        Assert.Contains(says, headline.Output, StringComparison.Ordinal);
        Assert.Equal(all.Output, headline.Output);
    }

    [Theory]
    [InlineData(6, 1, "^At least 4 more repeats for intervals that can be trusted")]
    [InlineData(20, 1, @"^About [\d,]+ more repeats for intervals of ±[\d.]+ bit/s, which is 2% of the information")]
    [InlineData(40, 2, @"^About [\d,]+ more repeats of each stimulus for intervals of ±")]
    public async Task There_is_one_forecast_and_it_names_its_target(int repeats, int stimuli, string pattern)
    {
        var shown = string.Join('\n', Enumerable.Range(0, repeats).Select(repeat => $"s{repeat % stimuli}"));
        string[] analyze =
        [
            "analyze",
            scratch.Write("r.npy", Rasters.Random(30, repeats, 4, seed: 1)),
            $"--stimuli={scratch.Write("shown.txt", shown)}",
        ];

        var (table, json) = (await Tool.RunAsync(analyze), await Tool.RunAsync([.. analyze, "--json"]));

        var line = Assert.Single(table.Output.Split('\n'), each =>
            each.Contains("more rep", StringComparison.Ordinal) && each.Any(char.IsDigit)
        );
        Assert.Matches(pattern, line);
        Assert.Equal(json.Estimate["forecast"]!["summary"]!.ToString(), line.Trim());
    }

    [Theory]
    [InlineData("--population pair=0,1")]
    [InlineData("--history 2")]
    [InlineData("--no-intervals")]
    [InlineData("--methods resummed,chain")]
    public async Task Every_estimate_leads_with_its_answer_in_80_columns_and_in_the_export(string options)
    {
        var update = await AnalyzeAsync([.. options.Split(' '), "--export", scratch["r.zip"]]);

        var screen = Screen(update);
        Assert.Equal([12u, 12u, 15u], update.Estimates.Take(3).Select(estimate => estimate.Repeats));
        var summary = Words(update.Estimates[0].Answer.Summary);
        Assert.Contains(
            summary,
            Words(screen[..screen.IndexOf('╭', StringComparison.Ordinal)]),
            StringComparison.Ordinal
        );
        Assert.DoesNotContain("│ chain", screen, StringComparison.Ordinal);
        var (header, rows) = Table("estimates.csv");
        Assert.Equal((25, 26), (Array.IndexOf(header, "reason"), Array.IndexOf(header, "answer_information")));
        Assert.Equal(update.Estimates.Count, rows.Length);
        foreach (var (estimate, row) in update.Estimates.Zip(rows))
        {
            var answer = estimate.Answer;
            Assert.Equal(options != "--no-intervals", answer.NoiseSynergy.HasLow);
            Assert.Contains($"│ ({answer.Method})", screen, StringComparison.Ordinal);
            AssertRow(screen, "answer", answer.Information, answer.NoiseSynergy, estimate.BinSeconds);
            AssertRow(
                screen,
                "resummed",
                estimate.Resummed.Information,
                estimate.Resummed.NoiseSynergy,
                estimate.BinSeconds
            );
            Assert.Equal((answer.Method, answer.Summary), (row["answer_method"], row["answer_summary"]));
            Assert.Equal(
                [
                    answer.Information.Value,
                    answer.NoiseSynergy.Value,
                    answer.Floor,
                    answer.Ceiling,
                    estimate.Decoder.Information.Value,
                ],
                "answer_information answer_synergy answer_floor answer_ceiling decoder_information"
                    .Split(' ')
                    .Select(name => Number(row[name]))
            );
        }

        Assert.Equal(
            update.Estimates.SelectMany(estimate => estimate.Trend).Select(point => point.Answer.NoiseSynergy.Low),
            Table("trend.csv").Rows.Select(row => Number(row["answer_synergy_low"]))
        );
    }

    [Theory]
    [InlineData("chain", false)]
    [InlineData("resummed,chain,direct", true)]
    public async Task The_chain_has_a_row_if_other_methods_are_chosen(string methods, bool answers)
    {
        var update = await AnalyzeAsync("--methods", methods);

        var (screen, first) = (Screen(update), update.Estimates[0]);
        AssertRow(screen, "chain", first.Chain.Information, first.Chain.NoiseSynergy, first.BinSeconds);
        Assert.Equal(answers, first.Answer is not null);
        Assert.Equal(!answers, screen.Contains("No answer without decoder", StringComparison.Ordinal));
    }

    [Fact]
    public void An_unchecked_value_is_never_the_answer_and_one_out_of_range_is_shown_marked_beside_it()
    {
        V1.Measurement information = new()
        {
            Value = 2,
            Low = 1.9,
            High = 2.5,
        };
        V1.Measurement synergy = new()
        {
            Value = -0.25,
            Low = -1,
            High = -0.2,
        };
        V1.Measurement absurd = new()
        {
            Value = -12,
            Low = -14,
            High = -10,
        };
        V1.Estimate quick = new()
        {
            Units = 256,
            History = 1,
            Repeats = 1000,
            BinSeconds = 0.02,
            Resummed = new() { Information = absurd, NoiseSynergy = absurd },
        };
        V1.Update update = new()
        {
            Spikes = new(),
            Analysis = new() { Methods = { V1.Method.Resummed, V1.Method.Chain } },
            Estimates = { quick },
        };
        Assert.Contains("No answer yet", Screen(update), StringComparison.Ordinal);
        Assert.DoesNotContain("│ answer", Screen(update), StringComparison.Ordinal);

        quick.LastAnswered = new(quick)
        {
            Verdict = V1.Verdict.OutOfRange,
            Answer = new()
            {
                Information = information,
                NoiseSynergy = synergy,
                Method = "decoder",
                Floor = 1.5,
                CarriedTrials = 2,
            },
            Trials = 42,
        };

        var screen = Words(Screen(update));
        Assert.Contains("│ (decoder) │ 95.00 to 125.00 │ │ -50.00 to -10.00 │", screen, StringComparison.Ordinal);
        Assert.Contains(
            "│ OUT_OF_RANGE │ -700.00 to -500.00 │ │ -700.00 to -500.00 │",
            screen,
            StringComparison.Ordinal
        );
        Assert.Contains("at least 75.00 bit/s", screen, StringComparison.Ordinal);
        Assert.Contains("carried on from a fit to 40 trials", screen, StringComparison.Ordinal);
    }

    private static void AssertRow(
        string screen,
        string name,
        V1.Measurement information,
        V1.Measurement synergy,
        double seconds
    )
    {
        string Plain(double bits) => FormattableString.Invariant($"{bits / seconds:0.00}");
        string Signed(double bits) => FormattableString.Invariant($"{bits / seconds:+0.00;-0.00;0.00}");

        Assert.Contains($"│ {name} │ {Plain(information.Value)} │", Words(screen), StringComparison.Ordinal);
        Assert.Contains($"│ {Signed(synergy.Value)} │", Words(screen), StringComparison.Ordinal);
        var ends =
            $"│ {Plain(information.Low)} to {Plain(information.High)} │ │ "
            + $"{Signed(synergy.Low)} to {Signed(synergy.High)} │";
        Assert.Equal(information.HasLow, Words(screen).Contains(ends, StringComparison.Ordinal));
    }

    private static string Screen(V1.Update update)
    {
        using var text = new StringWriter();
        var console = new Terminal(text, text).Results();
        console.Profile.Width = 80;
        console.Write(UpdateView.Render(update, live: false));
        return text.ToString();
    }

    private static string Words(string text) =>
        string.Join(' ', text.Split((char[])[], StringSplitOptions.RemoveEmptyEntries));

    private static double Number(string cell) => double.Parse(cell, CultureInfo.InvariantCulture);

    // Two stimuli, with 12 and 15 repeats.
    private async Task<V1.Update> AnalyzeAsync(params string[] options)
    {
        var raster = Rasters.Random(20, 27, 4, seed: 1);
        var spikes =
            from repeat in Enumerable.Range(0, 27)
            from bin in Enumerable.Range(0, 10)
            from unit in Enumerable.Range(0, 4)
            where raster[repeat < 12 ? bin : bin + 10, repeat, unit]
            select FormattableString.Invariant($"{unit},{repeat + 0.02 * bin + 0.01:0.00}\n");
        var onsets = Enumerable.Range(0, 27).Select(repeat => $"{repeat},{(repeat < 12 ? "a" : "b")}\n");
        var outcome = await Tool.RunAsync([
            "analyze",
            scratch.Write("spikes.csv", "unit,time_s\n" + string.Concat(spikes)),
            "--onsets",
            scratch.Write("onsets.csv", "time_s,stimulus\n" + string.Concat(onsets)),
            "--duration",
            "200ms",
            "--json",
            .. options,
        ]);
        Assert.True(outcome.ExitCode == 0, outcome.Error);
        return V1.Update.Parser.ParseJson(outcome.Output);
    }

    private (string[] Header, Dictionary<string, string>[] Rows) Table(string name)
    {
        using var zip = ZipFile.OpenRead(scratch["r.zip"]);
        using var parser = new TextFieldParser(zip.GetEntry(name)!.Open()) { Delimiters = [","] };
        var header = parser.ReadFields()!;
        List<Dictionary<string, string>> rows = [];
        while (parser.ReadFields() is { } cells)
        {
            rows.Add(header.Zip(cells).ToDictionary());
        }

        return (header, [.. rows]);
    }
}
