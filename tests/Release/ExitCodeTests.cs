namespace NoiseSynergy.Tests.Release;

public sealed class ExitCodeTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(0, "--units", "0,1")]
    [InlineData(1, "--history", "50")] // 400 units of 50 bins each are more than an estimate can take.
    [InlineData(2, "--units", "absent")]
    [InlineData(2, "--frobnicate", "1")]
    public async Task Analyze_tells_a_result_from_a_failed_estimate_and_from_bad_input(
        int code,
        string flag,
        string value
    )
    {
        var spikes = scratch.Write(
            "spikes.csv",
            "unit,time_s\n" + string.Concat(Enumerable.Range(0, 400).Select(unit => $"{unit},0.5\n"))
        );
        var onsets = scratch.Write("onsets.txt", "0\n1\n2\n3\n");

        var outcome = await Child.RunAsync(
            Tool.Dotnet,
            [Tool.Assembly, "analyze", spikes, "--onsets", onsets, "--duration", "1s", flag, value]
        );

        Assert.True(outcome.ExitCode == code, outcome.Error);
    }

    [Fact]
    public async Task A_busy_port_is_2_and_an_interrupted_command_is_130()
    {
        await using var rig = await Rig.StartAsync();
        var port = rig.Address.Split(':')[^1];

        // With no experiment, watch waits for ever, so it makes no difference when the interruption comes.
        using var interruption = new CancellationTokenSource();
        var interrupted = Tool.RunAsync(["watch", "--to", rig.Address], interruption.Token);
        var busy = await Child.RunAsync(
            Tool.Dotnet,
            [Tool.Assembly, "serve", "--grpc-port", port, "--http-port", "0", "--data", scratch.Folder]
        );
        await interruption.CancelAsync();

        Assert.Equal((2, 130), (busy.ExitCode, (await interrupted).ExitCode));
    }
}
