using System.Net;
using System.Net.Sockets;
using System.Reactive.Linq;
using System.Reactive.Threading.Tasks;
using System.Security.Cryptography.X509Certificates;
using Grpc.Core;
using NoiseSynergy.Client;

namespace NoiseSynergy.Tests.Client;

public sealed class TlsTests : IDisposable
{
    private readonly X509Certificate2 certificate = Certificates.SelfSigned();

    public void Dispose() => certificate.Dispose();

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_certificate_that_is_not_trusted_ends_writers_and_subscriptions(bool grpcWeb)
    {
        using var other = Certificates.SelfSigned();
        await using var rig = await Rig.StartAsync(settings => settings with { Certificate = certificate });
        var address = Address(rig, "https", grpcWeb);

        await FailsAsync("is not trusted.*TrustedCertificate", address, new() { UseGrpcWeb = grpcWeb });
        await FailsAsync(
            "is not the one.*TrustedCertificate",
            address,
            new() { UseGrpcWeb = grpcWeb, TrustedCertificate = other }
        );
    }

    [Theory]
    [InlineData(false, "https", "does not speak TLS.*http://")]
    [InlineData(true, "https", "does not speak TLS.*http://")]
    [InlineData(false, "http", "speaks only TLS.*https://")]
    [InlineData(true, "http", "speaks only TLS.*https://")]
    public async Task The_wrong_scheme_ends_writers_and_subscriptions(bool grpcWeb, string scheme, string expected)
    {
        await using var rig = await Rig.StartAsync(settings =>
            settings with
            {
                Certificate = scheme == "http" ? certificate : null,
            }
        );

        await FailsAsync(expected, Address(rig, scheme, grpcWeb), new() { UseGrpcWeb = grpcWeb });
    }

    [Theory]
    [Category(Needs.Slow)]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_server_that_goes_away_in_the_middle_of_a_handshake_is_waited_for(bool grpcWeb)
    {
        var port = Rig.FreePort();
        using var dying = new TcpListener(IPAddress.Loopback, port);
        dying.Start();
        using var client = new NoiseSynergyClient(
            new($"https://127.0.0.1:{port}"),
            new() { UseGrpcWeb = grpcWeb, TrustedCertificate = certificate }
        );
        var last = client.Updates("run").LastAsync().ToTask();
        var writer = client.OpenWriter("run", Rig.Config());
        writer.AddSpike("a", 0);

        byte[] startOfServerHello = [0x16, 3, 3, 0, 122, 2, 0, 0];
        for (var connection = 0; connection < 18; connection++)
        {
            using var socket = await dying.AcceptSocketAsync().Soon();
            await socket.ReceiveAsync(new byte[8192]).Soon();
            await socket.SendAsync(connection % 3 == 0 ? startOfServerHello : []).Soon();
            socket.LingerState = new(enable: connection % 2 == 0, seconds: 0);
        }

        dying.Stop();
        await using var rig = await Rig.StartAsync(settings =>
            settings with
            {
                Certificate = certificate,
                HttpPort = grpcWeb ? port : 0,
                GrpcPort = grpcWeb ? 0 : port,
            }
        );

        Assert.Equal(1ul, (await writer.FinishAsync().Soon()).Spikes.Received);
        Assert.True((await last.Soon()).Final);
    }

    [Fact]
    public async Task The_pages_port_in_place_of_the_gRPC_port_is_named()
    {
        await using var rig = await Rig.StartAsync(settings => settings with { Certificate = certificate });

        await FailsAsync("Check the port", rig.Server.PageAddress, new() { TrustedCertificate = certificate });
    }

    private static Uri Address(Rig rig, string scheme, bool grpcWeb) =>
        new UriBuilder(grpcWeb ? rig.Server.PageAddress : rig.Server.GrpcAddress) { Scheme = scheme }.Uri;

    private static async Task FailsAsync(string expected, Uri address, ClientOptions options)
    {
        using var client = new NoiseSynergyClient(address, options);
        Task[] uses = [client.OpenWriter("run", Rig.Config()).FlushAsync(), client.Updates("run").ToTask()];
        foreach (var use in uses)
        {
            Assert.Matches(expected, (await Assert.ThrowsAsync<RpcException>(use.Soon)).Status.Detail);
        }
    }
}
