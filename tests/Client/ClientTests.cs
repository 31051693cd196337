using System.Reactive.Linq;
using System.Reactive.Threading.Tasks;
using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using Grpc.Core;
using NoiseSynergy.Client;

namespace NoiseSynergy.Tests.Client;

public sealed class ClientTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_writer_and_a_subscription_made_before_the_server_exists_lose_nothing(bool grpcWeb)
    {
        var port = Rig.FreePort();
        using var client = new NoiseSynergyClient(new($"http://127.0.0.1:{port}"), new() { UseGrpcWeb = grpcWeb });
        var last = client.Updates("run").LastAsync().ToTask();
        var writer = client.OpenWriter("run", Rig.Config());
        for (var repeat = 0; repeat < 12; repeat++)
        {
            writer.AddOnset(1000 * repeat);
            Parallel.For(0, 10_000, i => writer.AddSpike($"unit {i % 7}", 1000 * repeat + i % 100));
            writer.AdvanceTo(1000 * repeat + 100);
        }

        writer.AbortRepeat(3000);
        writer.Warn("A cable\nfell out.");
        await Waiting.UntilAsync(() => writer.Problem is not null);
        Assert.Equal(120_000, writer.BufferedSpikes);
        await using var rig = await Rig.StartAsync(settings =>
            grpcWeb ? settings with { HttpPort = port } : settings with { GrpcPort = port }
        );

        var final = await writer.FinishAsync().Soon();

        Assert.Equal(new V1.SpikeCounts { Received = 120_000, Binned = 120_000 }, final.Spikes);
        Assert.Equal(
            (11u, 7u, "A cable fell out.", 0L),
            (final.Estimates[0].Repeats, final.Estimates[0].Units, final.Warnings[0].Message, writer.BufferedSpikes)
        );
        Assert.Equal(final, await last.Soon());
    }

    // The runs are too short, and too close, for a restart to be inferred.
    [Fact]
    public async Task Runs_of_the_clock_with_the_same_ticks_are_kept_apart()
    {
        await using var rig = await Rig.StartAsync();
        using var client = new NoiseSynergyClient(rig.Server.GrpcAddress);
        var writer = client.OpenWriter("run", Rig.Config());
        for (var run = 0; run < 3; run++)
        {
            writer.StartNewRun();
            writer.AddOnset(0);
            writer.AddSpike("a", 10);
            writer.AdvanceTo(100);
        }

        var final = await writer.FinishAsync().Soon();

        Assert.Equal((3u, 3ul), (final.Stimuli[0].Complete, final.Spikes.Binned));
    }

    [Fact]
    public async Task A_refusal_and_a_full_buffer_reach_the_caller()
    {
        await using var rig = await Rig.StartAsync();
        using var client = new NoiseSynergyClient(rig.Server.GrpcAddress);
        using var offline = new NoiseSynergyClient(
            new($"http://127.0.0.1:{Rig.FreePort()}"),
            new() { MostBufferedSpikes = 1 }
        );
        var (writer, held) = (client.OpenWriter("run", Rig.Config()), offline.OpenWriter("run"));

        writer.AddOnset(0, "no such stimulus");
        held.AddSpike("a", 0);

        Assert.Contains(
            "onsets.stimulus",
            (await Assert.ThrowsAsync<RpcException>(() => writer.FlushAsync().Soon())).Status.Detail,
            StringComparison.Ordinal
        );
        Assert.Throws<RpcException>(() => writer.AddSpike("a", 0));
        Assert.Throws<InvalidOperationException>(() => held.AddSpike("a", 1));
    }

    [Fact]
    public void The_netstandard_build_does_not_depend_on_Rx()
    {
        var path = Directory
            .GetFiles(
                Path.Combine(Outside.Checkout, "src", "Client", "bin"),
                "NoiseSynergy.Client.dll",
                SearchOption.AllDirectories
            )
            .FirstOrDefault(file => file.Contains("netstandard2.0", StringComparison.Ordinal));
        Assert.SkipWhen(path is null, "Needs the whole solution to be built.");
        using var image = new PEReader(File.OpenRead(path));
        var metadata = image.GetMetadataReader();

        string[] references =
        [
            .. metadata.AssemblyReferences.Select(handle =>
                metadata.GetString(metadata.GetAssemblyReference(handle).Name)
            ),
        ];

        Assert.Contains("netstandard", references);
        Assert.DoesNotContain(references, name => name.Contains("Reactive", StringComparison.Ordinal));
    }

    [Fact]
    [Category(Needs.Python)]
    public async Task The_Python_example_sends_spikes_and_plots_the_updates()
    {
        using var scratch = new Scratch();
        await using var rig = await Rig.StartAsync();
        var protos = Path.Combine(Outside.Checkout, "protos");
        File.Copy(Path.Combine(Outside.Checkout, "examples", "send_and_plot.py"), scratch["example.py"]);
        var (protoc, plugin) = (
            Outside.Programs("protoc").FirstOrDefault(),
            Outside.Programs("grpc_python_plugin").FirstOrDefault()
        );
        Assert.SkipWhen(
            protoc is null || plugin is null,
            "Needs protoc and grpc_python_plugin, to generate the Python stubs."
        );
        var generated = await Child.RunAsync(
            protoc,
            [
                $"--plugin=protoc-gen-grpc_python={plugin}",
                "-I",
                protos,
                $"--python_out={scratch.Folder}",
                $"--grpc_python_out={scratch.Folder}",
                .. Directory.GetFiles(protos, "*.proto", SearchOption.AllDirectories),
            ]
        );
        Assert.True(generated.ExitCode == 0, generated.Error);

        var printed = await Outside.PythonAsync(
            scratch["example.py"],
            "--to",
            rig.Server.GrpcAddress.Authority,
            "--experiment",
            "run",
            "--plot",
            scratch["plot.png"]
        );

        var estimate = (await rig.FinishAsync()).Estimates[0];
        Assert.Contains(
            FormattableString.Invariant($"40 repeats: {estimate.Answer.Information.Value / 0.02:0.00} bit/s"),
            printed,
            StringComparison.Ordinal
        );
        Assert.Equal("PNG"u8.ToArray(), File.ReadAllBytes(scratch["plot.png"])[1..4]);
    }
}
