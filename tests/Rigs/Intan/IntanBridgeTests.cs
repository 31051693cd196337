using NoiseSynergy.Rigs.Intan;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Tests.Rigs.Intan;

public sealed class IntanBridgeTests : IDisposable
{
    // The stand-in sends whole writes of 1,280 samples, so this is the last of Acquisition.Regular(1).
    private const long LastSample = 93 * 1280 - 1;

    private readonly RecordedOutput output = new();
    private readonly CancellationTokenSource stop = new();

    [Fact]
    public async Task Many_channels_are_set_up_at_another_address_and_missing_ones_are_named()
    {
        using var rhx = new IntanStandIn { Host = "127.0.0.2" };
        var bridging = Bridge(rhx, "A-000..A-129");

        await rhx.AcceptAsync();
        await StopAsync(bridging);

        Assert.Equal(128 + 1, rhx.Enabled.Count);
        Assert.Matches(@"spikes of \W?A-128\W.*A-129", Assert.Single(output.Warnings));
    }

    [Theory]
    [InlineData("127.0.0.2", "A-000", "will not move its data ports to 127.0.0.2")]
    [InlineData("127.0.0.1", "B-000", "Check --channels")]
    public async Task A_set_up_that_RHX_does_not_take_is_refused(string host, string channels, string expected)
    {
        using var rhx = new IntanStandIn { Host = host, IsRunning = true };
        _ = rhx.AcceptAsync();

        var refusal = await Assert.ThrowsAsync<RefusedException>(() => Bridge(rhx, channels).Soon());

        Assert.Contains(expected, refusal.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(false, false, 10, 0)]
    [InlineData(true, true, 100, 0)]
    [InlineData(true, false, 100, 1)]
    public async Task The_clock_trails_by_a_write_and_a_run_is_named_if_the_bridge_starts_it(
        bool run,
        bool isRunning,
        int blocks,
        int expectedRun
    )
    {
        using var rhx = new IntanStandIn { IsRunning = isRunning, ReportedBlocksPerWrite = blocks };
        var bridging = Bridge(rhx, "A-000..A-002", run);
        var settled = LastSample - 128 * blocks - Acquisition.Rate / 2;

        await rhx.AcceptAsync();
        await (expectedRun == 1 ? rhx.Started.Soon() : Task.CompletedTask);
        await rhx.SendAsync(Acquisition.Regular(1));
        await Waiting.UntilAsync(() => bridging.IsCompleted || output.NewestWatermark >= settled);
        await StopAsync(bridging);

        Assert.InRange(output.NewestWatermark, settled, settled + 1);
        Assert.Equal([(expectedRun, 30_000)], output.Onsets);
        Assert.Equal(expectedRun == 1, rhx.Started.IsCompleted);
    }

    public void Dispose() => stop.Dispose();

    private Task Bridge(IntanStandIn rhx, string channels, bool run = false)
    {
        int[] ports = [.. rhx.Ports.Split(',').Select(int.Parse)];
        var settings = new IntanSettings(rhx.Host, ports, IntanSettings.ParseChannels(channels)!, run);
        return Task.Factory.StartNew(
            () => IntanBridge.Run(settings, output.Session(), stop.Token),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
    }

    private async Task StopAsync(Task bridging)
    {
        await stop.CancelAsync();
        await bridging.Soon();
    }
}
