using NoiseSynergy.Reports.Export;
using NoiseSynergy.Streaming.Evaluation.Details;

namespace NoiseSynergy.Tests.Dashboard;

public sealed class DownloadTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task After_a_restart_a_download_waits_for_the_estimates_of_the_stored_data(bool finished)
    {
        await using var restart = await Restart.WithRepeatsAsync(finished);
        var experiment = await restart.Rig.Server.Hub.GetAsync("run", CancellationToken.None);

        var computing = Results.ComputeAsync(experiment, new(Sections.None, "", ""), CancellationToken.None);
        restart.Evaluate();

        var update = (await computing.Soon()).Update;
        Assert.Equal((false, finished), (update.Evaluating, update.Final));
        Assert.Equal(Restart.Repeats, Assert.Single(update.Estimates).Estimate.Repeats);
    }
}
