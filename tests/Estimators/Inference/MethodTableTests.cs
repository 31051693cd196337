using System.IO.Compression;
using System.Text.Json;
using System.Text.RegularExpressions;
using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Inference;

namespace NoiseSynergy.Tests.Estimators;

public sealed class MethodTableTests
{
    public static TheoryData<Methods> Flags => [.. MethodTable.All.Select(method => method.Flag)];

    [Fact]
    public void The_table_the_enum_and_the_proto_list_the_same_methods()
    {
        var listed = MethodTable.All.Select(method => method.Flag.ToString());

        Assert.Equal(Enum.GetNames<Methods>().Skip(1), listed);
        Assert.Equal(Enum.GetNames<V1.Method>().Skip(1), listed);
    }

    [Theory]
    [MemberData(nameof(Flags))]
    public async Task A_method_reaches_the_option_the_message_the_table_and_the_export(Methods flag)
    {
        using var scratch = new Scratch();
        var (method, raster) = (MethodTable.All.In(flag).Single(), Rasters.Random(20, 10, 3, seed: 1));
        string[] analyze = ["analyze", scratch.Write("raster.npy", raster), "--methods", method.Name()];
        string[] fields = [.. MethodTable.All.Select(each => JsonNamingPolicy.CamelCase.ConvertName($"{each.Flag}"))];
        var field = JsonNamingPolicy.CamelCase.ConvertName($"{flag}");

        var outcome = await Tool.RunAsync([.. analyze, "--json", "--export", scratch["results.zip"]]);

        Assert.Equal([field], fields.Where(name => outcome.Estimate[name] is not null));
        var echoed = Assert.Single(outcome.Json["analysis"]!["methods"]!.AsArray())!;
        Assert.Equal($"METHOD_{method.FieldName().ToUpperInvariant()}", echoed.ToString());
        var shown = (await Tool.RunAsync(analyze)).Output;
        Assert.Contains(method.Name(), shown, StringComparison.OrdinalIgnoreCase);
        if (method.MeasuresSynergy)
        {
            var expected = method.Read(Estimator.Estimate(raster, new() { Methods = flag }))!;
            var (high, column) = (expected.NoiseSynergy.High!.Value, $"{method.FieldName()}_synergy_high");
            ZipFile.ExtractToDirectory(scratch["results.zip"], scratch["results"]);
            Assert.Equal(high, outcome.Estimate.Number($"{field}.noiseSynergy.high"));
            Assert.Equal([high], Column(scratch["results/estimates.csv"], column));
            Assert.Equal(2, Column(scratch["results/trend.csv"], column).Length);
            var rate = FormattableString.Invariant($" {expected.Information.Value / 0.02:0.00}");
            Assert.Contains(rate, shown, StringComparison.Ordinal);
        }
    }

    private static double[] Column(string path, string name)
    {
        string[][] rows =
        [
            .. File.ReadLines(path).Select(line => Regex.Split(line, ",(?=(?:[^\"]*\"[^\"]*\")*[^\"]*$)")),
        ];
        var at = Array.IndexOf(rows[0], $"\"{name}\"");
        return [.. rows[1..].Select(row => double.Parse(row[at], System.Globalization.CultureInfo.InvariantCulture))];
    }
}
