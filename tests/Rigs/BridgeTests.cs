namespace NoiseSynergy.Tests.Rigs;

public sealed class BridgeTests
{
    [Theory]
    [Category(Needs.Slow)]
    [InlineData("zmq")]
    [InlineData("broadcaster")]
    [InlineData("intan")]
    public async Task Retina_bars_gives_the_same_estimate_through_each_bridge_as_from_its_file(string rigKind)
    {
        var run = Acquisition.From(Tool.Bars[0], Tool.Bars[2], 6.66);
        await using var rig = await Rig.StartAsync();
        using var stop = new CancellationTokenSource();
        using var intan = new IntanStandIn();
        var port = Rig.FreePort();
        using var openEphys = new OpenEphysStandIn(port);
        var bridging = Bridge(
            rigKind == "intan"
                ? ["intan", "--ports", intan.Ports, "--channels", "a-000..a-005"]
                : ["open-ephys", "--port", $"{port}"],
            rig.Address,
            "6.66s",
            stop.Token
        );

        if (rigKind == "intan")
        {
            await intan.AcceptAsync();
            await intan.SendAsync(run);
        }
        else
        {
            await openEphys.SubscribedAsync();
            openEphys.Send(OpenEphysStandIn.Messages(run, rigKind == "broadcaster"));
        }

        await Waiting.UntilAsync(() => bridging.IsCompleted || Latest(rig)?.Stimuli[0].Complete == 54);
        var final = await StopAsync(stop, bridging, rig);

        var expected = (await Tool.RunAsync(["analyze", .. Tool.Bars, "--no-intervals", "--json"])).Estimate;
        Assert.Equal(V1.Estimate.Parser.ParseJson(expected.ToJsonString()), final.Estimates[0]);
        Assert.Equal((17_418ul, 0ul), (final.Spikes.Received, final.Spikes.Late));
        Assert.DoesNotContain(final.Warnings, warning => warning.Code == "sender");
    }

    [Fact]
    public async Task Open_Ephys_may_lose_messages_restart_and_reconnect_while_the_server_is_away()
    {
        var (port, grpcPort) = (Rig.FreePort(), Rig.FreePort());
        using var stop = new CancellationTokenSource();
        var bridging = Bridge(["open-ephys", "--port", $"{port}"], $"http://127.0.0.1:{grpcPort}", "0.5s", stop.Token);
        Rig rig;
        using (var first = new OpenEphysStandIn(port))
        {
            await first.SubscribedAsync();

            // A gap inside the second repeat, and an end inside the fourth.
            var messages = OpenEphysStandIn
                .Messages(Acquisition.Regular(4), false)
                .TakeWhile(message => message.Sample < 125_000)
                .ToList();
            messages.RemoveRange(messages.FindIndex(message => message.Sample > 63_000), 6);
            first.Send(messages);
            await Task.Delay(500);
            rig = await Rig.StartAsync(settings => settings with { GrpcPort = grpcPort });
            await Waiting.UntilAsync(() => Latest(rig)?.Stimuli[0].Open == 1);
        }

        await using var running = rig;
        using var second = await RebindAsync(port);
        await second.SubscribedAsync();
        second.Send(OpenEphysStandIn.Messages(Acquisition.Regular(5), false));
        await Waiting.UntilAsync(() => Latest(rig)!.Stimuli[0].Complete == 7);
        var final = await StopAsync(stop, bridging, rig);

        Assert.Equal(
            new V1.StimulusProgress
            {
                Name = "stimulus",
                Complete = 7,
                Aborted = 2,
            },
            final.Stimuli[0]
        );
        Assert.Equal(0ul, final.Spikes.Late);
        Assert.Collection(
            final.Warnings.Where(warning => warning.Code == "sender"),
            warning =>
                Assert.Contains("6 messages from Open Ephys were lost", warning.Message, StringComparison.Ordinal),
            warning => Assert.Contains("restarted", warning.Message, StringComparison.Ordinal)
        );
    }

    [Fact]
    public async Task Intan_may_wrap_its_counter_restart_and_reconnect()
    {
        await using var rig = await Rig.StartAsync();
        using var stop = new CancellationTokenSource();
        using var intan = new IntanStandIn();
        var bridging = Bridge(
            ["intan", "--ports", intan.Ports, "--channels", "A-000..A-002"],
            rig.Address,
            "0.5s",
            stop.Token
        );
        Acquisition[] runs =
        [
            Acquisition.Regular(4, first: (1L << 32) - 65_000),
            Acquisition.Regular(3),
            Acquisition.Regular(2, first: 1_000_000),
        ];

        await intan.AcceptAsync();
        await intan.SendAsync(runs[0]);
        await intan.SendAsync(runs[1]);
        intan.Dispose();
        await intan.AcceptAsync();
        await intan.SendAsync(runs[2]);
        await Waiting.UntilAsync(() =>
            bridging.IsCompleted || Latest(rig)?.Spikes.Received == runs.Sum(run => run.Spikes.Length)
        );
        var final = await StopAsync(stop, bridging, rig);

        Assert.Equal((9u, 9 * 50ul, 0ul), (final.Stimuli[0].Complete, final.Spikes.Binned, final.Spikes.Late));
        Assert.Collection(
            final.Warnings.Where(warning => warning.Code == "sender"),
            warning => Assert.Contains("restarted", warning.Message, StringComparison.Ordinal),
            warning => Assert.Contains("is missing", warning.Message, StringComparison.Ordinal)
        );
    }

    [Fact]
    public async Task A_bridge_that_starts_acquisition_again_keeps_both_runs()
    {
        await using var rig = await Rig.StartAsync();
        var run = Acquisition.Regular(3);
        foreach (var runs in Enumerable.Range(1, 2))
        {
            using var stop = new CancellationTokenSource();
            using var intan = new IntanStandIn();
            string[] options = ["intan", "--ports", intan.Ports, "--channels", "A-000..A-002", "--run"];
            var bridging = Bridge(options, rig.Address, "0.5s", stop.Token);
            await intan.AcceptAsync();
            await intan.Started.Soon();
            await intan.SendAsync(run);
            await Waiting.UntilAsync(() => Latest(rig)?.Spikes.Received == runs * run.Spikes.Length);
            await stop.CancelAsync();
            Assert.Equal(0, (await bridging).ExitCode);
        }

        var final = await rig.FinishAsync();

        Assert.Equal((6u, 6 * 50ul, 0ul), (final.Stimuli[0].Complete, final.Spikes.Binned, final.Spikes.Late));
    }

    private static NoiseSynergy.Streaming.Model.Update? Latest(Rig rig) =>
        rig.Server.Hub.All is [var only] ? only.Value.Loaded?.Latest : null;

    private static Task<Outcome> Bridge(string[] rig, string server, string duration, CancellationToken stop) =>
        Tool.RunAsync(
            [
                "bridge",
                .. rig,
                "--to",
                server,
                "--experiment",
                "run",
                "--ttl-line",
                "3",
                "--duration",
                duration,
                "--no-intervals",
            ],
            stop
        );

    private static async Task<V1.Update> StopAsync(CancellationTokenSource stop, Task<Outcome> bridging, Rig rig)
    {
        await stop.CancelAsync();
        var outcome = await bridging;
        Assert.True(outcome.ExitCode == 0, outcome.Error);
        return await rig.FinishAsync();
    }

    // ZeroMQ lets go of a port a moment after its socket is disposed of.
    private static async Task<OpenEphysStandIn> RebindAsync(int port)
    {
        for (var tries = 0; ; tries++)
        {
            try
            {
                return new(port);
            }
            catch (Exception error)
                when (error is NetMQ.NetMQException or System.Net.Sockets.SocketException && tries < 100)
            {
                await Task.Delay(50);
            }
        }
    }
}
