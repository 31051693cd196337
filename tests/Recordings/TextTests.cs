using System.Text;

namespace NoiseSynergy.Tests.Recordings;

public sealed class TextTests : IDisposable
{
    private static readonly NoiseSynergy.Estimators.Raster Raster = Rasters.Random(10, 8, 3, seed: 4, rate: 0.4);

    // In time order. Repeat r starts at r + 1 seconds, and some spikes lie exactly on a bin's edge.
    private static readonly (int Unit, int Trial, decimal Within, decimal Time)[] Spikes =
    [
        .. from r in Enumerable.Range(0, 8)
        from t in Enumerable.Range(0, 10)
        from i in Enumerable.Range(0, 3)
        where Raster[t, r, i]
        let within = t * 0.02m + i * 0.0071m
        select (i, r + 1, within, r + 1 + within),
    ];

    private static readonly Dictionary<string, Func<string>> Tables = new()
    {
        ["title, semicolons and decimal commas"] = () =>
            Rows("Retina 3; 2024\n\nCluster ID;Spike Time (s)", s => $"{s.Unit};{s.Time}").Replace('.', ',') + "\n;\n",
        ["milliseconds, reversed, tabs"] = () =>
            "spikeTime_ms\tNeuron\tamplitude\r\n"
            + string.Concat(
                Spikes.Reverse().Select(s => FormattableString.Invariant($"{s.Time * 1000}\t{s.Unit}\t-41.5\r\n\r\n"))
            ),
        ["a row of units"] = () => Rows("cell,time\n,us", s => $"cell {s.Unit},{s.Time * 1_000_000:0}"),
        ["quoted decimal commas"] = () =>
            Rows("\"unit\",\"time\"", s => $"\"a, {s.Unit}\",\"{s.Time}\"").Replace('.', ','),
        ["headerless channel, unit, time"] = () => Rows("", s => $"{s.Unit / 2 + 1},{s.Unit % 2},{s.Time}"),
        ["as numpy.savetxt writes it"] = () => Rows("# unit time", s => $"{s.Unit:0.000e+00} {s.Time:0.000000000e+00}"),
        ["aligned with spaces"] = () => Rows("", s => $"  {Padded(s.Time)} {s.Unit}"),
        ["a column for each unit"] = () => Columns("a,b,c", ','),
        ["a column for each unit, with ids"] = () => Columns("4\t11\t12", '\t'),
        ["trials"] = () => Rows("Trial,Unit,Time (s)", s => $"{s.Trial},{s.Unit},{s.Within}"),
    };

    private readonly Scratch scratch = new();

    public static TheoryData<string> Names => [.. Tables.Keys];

    private string[] Onsets => ["--onsets", scratch.Write("onsets.txt", "1\n2\n3\n4\n5\n6\n7\n8\n")];

    private string Clean => scratch.Write("clean.csv", Rows("unit,time_s", s => $"{s.Unit},{s.Time}"));

    public void Dispose() => scratch.Dispose();

    [Theory]
    [MemberData(nameof(Names))]
    public Task Tables_as_people_save_them_give_the_rasters_result(string name) =>
        AssertSameAsync([
            scratch.Write("spikes.txt", Tables[name]()),
            .. name == "trials" ? [] : Onsets,
            "--onset-unit",
            "s",
        ]);

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16BE", false)]
    [InlineData("iso-8859-1", false)]
    public Task Any_usual_encoding_is_read(string name, bool mark)
    {
        var encoding = Encoding.GetEncoding(name);
        var path = scratch.Write(
            "spikes.csv",
            [
                .. mark ? encoding.GetPreamble() : [],
                .. encoding.GetBytes(Rows("unit,time_s", s => $"é{s.Unit},{s.Time}")),
            ]
        );
        return AssertSameAsync([path, .. Onsets, "--units", "é0,é1,é2"]);
    }

    [Fact]
    public Task A_folder_with_a_file_for_each_unit_is_read()
    {
        foreach (var unit in Spikes.GroupBy(spike => spike.Unit))
        {
            scratch.Write(
                $"units/cell{unit.Key}.txt",
                string.Concat(unit.Select(s => FormattableString.Invariant($"{s.Time}\n")))
            );
        }

        return AssertSameAsync([scratch["units"], .. Onsets]);
    }

    [Theory]
    [InlineData(
        "trial;Onset (ms);stimulus\n1;1000;stimulus\n2;2000;stimulus\n3;3000;stimulus\n4;4000;stimulus\n"
            + "5;5000;stimulus\n6;6000;stimulus\n7;7000;stimulus\n8;8000;stimulus"
    )]
    [InlineData("onset\n8,0\n7,0\n6,0\n5,0\n4,0\n3,0\n2,0\n1,0")]
    [InlineData("1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0")]
    [InlineData("-1\n1\n2\n2.0004\n3\n4\n5\n6\n7\n8")]
    public Task Onset_files_as_people_save_them_are_read(string text) =>
        AssertSameAsync([Clean, "--onsets", scratch.Write("onsets.csv", text)]);

    [Fact]
    public async Task Placeholders_are_counted_and_a_guessed_unit_is_announced()
    {
        var outcome = await AssertSameAsync([
            scratch.Write("s.csv", Rows("unit,time", s => $"{s.Unit},{s.Time}") + "0,-1\n1,-1\n2,NaN\n"),
            .. Onsets,
        ]);

        Assert.Contains("2 spike times are negative", outcome.Json["warnings"]!.ToString(), StringComparison.Ordinal);
        Assert.Contains("1 spike times are missing", outcome.Error, StringComparison.Ordinal);
        Assert.Contains("read as seconds. If that is wrong, give --time-unit", outcome.Error, StringComparison.Ordinal);
    }

    [Fact]
    public Task Times_counted_from_1970_keep_their_bin_edges() =>
        AssertSameAsync([
            scratch.Write("s.csv", Rows("unit,time_s", s => $"{s.Unit},{1_700_000_000 + s.Time}")),
            .. Onsets,
            "--onset-offset",
            "1700000000s",
        ]);

    [Fact]
    public async Task Ambiguous_files_are_refused_with_the_option_that_settles_them()
    {
        Task Refuses(string expected, string text) =>
            Tool.RefusesAsync(expected, ["analyze", scratch.Write("s.csv", text), .. Onsets, "--duration", "0.2s"]);

        await Refuses("try --time-unit ms", Rows("unit,time", s => $"{s.Unit},{s.Time * 1000}"));
        await Refuses("--time-unit samples with --sample-rate", Rows("unit,time", s => $"{s.Unit},{s.Time * 30000:0}"));
        await Refuses("spikes run from 5001", Rows("unit,time_s", s => $"{s.Unit},{s.Time + 5000}"));
        await Refuses("--decimal comma", "unit;time\n1;1,100\n2;2,150\n");
        await Refuses("--columns", Rows("Zelle,Zeit", s => $"{s.Unit},{s.Time}"));
        await Refuses("Line 4 of", "unit,time_s\n1,1.1\n1,2.1\n1,soon\n");
        await Refuses("Line 2 of", "unit,time_s\na,#DIV/0!\na,2.1\nb,3.1\n");
        await Refuses("Line 1 of", "about 1.1\n2.1\n3.1\n");
        await Tool.RefusesAsync("pickle", "inspect", scratch.Write("triggers.pkl", [0x80, 4, 0x95]));
        await AssertSameAsync([
            scratch.Write("s.csv", Rows("Zelle,Zeit", s => $"{s.Unit},{s.Time}")),
            .. Onsets,
            "--columns",
            "unit,time",
        ]);
    }

    private static string Rows(
        string heading,
        Func<(int Unit, int Trial, decimal Within, decimal Time), FormattableString> row
    ) => heading + "\n" + string.Concat(Spikes.Select(spike => FormattableString.Invariant(row(spike)) + "\n"));

    private static string Padded(decimal time) => FormattableString.Invariant($"{time}").PadRight(12);

    private static string Columns(string heading, char separator)
    {
        var units = Spikes.ToLookup(spike => spike.Unit, spike => FormattableString.Invariant($"{spike.Time}"));
        return string.Join(
            '\n',
            Enumerable
                .Range(0, units.Max(unit => unit.Count()))
                .Select(row =>
                    string.Join(separator, Enumerable.Range(0, 3).Select(unit => units[unit].ElementAtOrDefault(row)))
                )
                .Prepend(heading)
        );
    }

    private async Task<Outcome> AssertSameAsync(string[] input)
    {
        var expected = await Tool.RunAsync(
            "analyze",
            scratch.Write("raster.npy", Raster),
            "--methods=resummed",
            "--no-intervals",
            "--json"
        );
        var actual = await Tool.RunAsync([
            "analyze",
            .. input,
            "--duration",
            "0.2s",
            "--methods=resummed",
            "--no-intervals",
            "--json",
        ]);
        Assert.Equal(expected.Estimate.ToJsonString(), actual.Estimate.ToJsonString());
        return actual;
    }

    [Theory]
    [InlineData("comma", 2.15)]
    [InlineData("point", 2150)]
    public async Task The_decimal_option_settles_what_a_comma_means(string mark, double last)
    {
        var path = scratch.Write("s.csv", "unit;time_s\n1;1,100\n2;2,150\n");
        Assert.Equal(
            last,
            (await Tool.RunAsync("inspect", path, "--decimal", mark, "--json")).Json.Number("lastSeconds")
        );
    }
}
