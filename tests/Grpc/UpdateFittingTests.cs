using NoiseSynergy.Client;
using NoiseSynergy.Grpc;

namespace NoiseSynergy.Tests.Grpc;

public sealed class UpdateFittingTests
{
    private const int GrpcDefault = 4 << 20;

    [Fact]
    public async Task A_client_with_the_default_limit_gets_a_shortened_update_and_ours_gets_all()
    {
        await using var rig = await Rig.StartAsync();
        var config = Rig.Config();
        config.Stimuli.Clear();
        config.Stimuli.AddRange(
            Enumerable.Range(0, 110).Select(n => new V1.Stimulus(Rig.Config().Stimuli[0]) { Name = Long(n) })
        );
        config.Analysis = new()
        {
            Populations =
            {
                Enumerable.Range(0, 40).Select(n => new V1.Population { Name = Long(n), Units = { "0" } }),
            },
            Methods = { V1.Method.Resummed },
            NoIntervals = true,
        };
        await rig.CreateAsync(config: config);

        var final = await rig.FinishAsync();
        var pushed = await rig.LatestAsync();
        using var ours = new NoiseSynergyClient(rig.Server.GrpcAddress);
        using var reader = new UpdateReader(ours.Service, "run", CancellationToken.None);
        var whole = await reader.NextAsync().Soon();

        Assert.Equal((41 * 111, true), (whole.Estimates.Count, whole.CalculateSize() > GrpcDefault));
        Assert.Equal(final, pushed);
        Assert.Equal(
            whole.Warnings.Select(each => each.Code).Append("update_shortened"),
            final.Warnings.Select(each => each.Code)
        );
        Assert.Equal(whole.Estimates.Where(IsPooled), final.Estimates.Where(IsPooled));
        Assert.Equal((whole.Analysis, whole.Stimuli), (final.Analysis, final.Stimuli));
        Assert.Equal(whole.Estimates.Take(1000), final.Estimates.Take(1000));
    }

    [Theory]
    [InlineData("units")]
    [InlineData("notes")]
    [InlineData("lists")]
    [InlineData("analysis")]
    public void Whichever_part_is_too_large_only_that_is_cut_and_it_is_named(string part)
    {
        V1.Update Make(Func<string, int> count)
        {
            IEnumerable<string> Names(string of) => Enumerable.Repeat(Long(0), count(of));
            return new()
            {
                Estimates =
                {
                    new V1.Estimate(),
                    new V1.Estimate { Stimulus = "a" },
                },
                Units = { Names("units").Select(name => new V1.UnitSummary { Name = name }) },
                Notes = { Names("notes").Select(name => new V1.Note { Text = name }) },
                Warnings =
                {
                    new V1.Warning { Message = "Kept.", Units = { Names("lists") } },
                },
                Analysis = count("analysis") == 0 ? null : new() { Units = { Names("analysis") } },
            };
        }

        var fitted = Make(each => each == part ? 10_000 : 3).Fitted();

        Assert.Contains(part, fitted.Warnings[1].Message, StringComparison.Ordinal);
        fitted.Warnings.RemoveAt(1);
        Assert.Equal(
            Make(each =>
                each != part ? 3
                : each == "analysis" ? 0
                : 5000
            ),
            fitted
        );
    }

    // About 590 bytes.
    private static string Long(int number) => new string('神', 196) + number;

    private static bool IsPooled(V1.Estimate estimate) => estimate.Stimulus.Length == 0;
}
