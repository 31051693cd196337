using System.Net;
using System.Net.Http.Json;
using Grpc.Core;
using Grpc.Net.Client;
using Grpc.Net.Client.Web;

namespace NoiseSynergy.Tests.Release;

public sealed class RouteTests : IDisposable
{
    private const string Token = "the-token-of-this-test";
    private const string Json = "application/json";

    // What the routes under /internal answer belongs to the page, so only their addresses and types are held.
    private static readonly (string Path, string Type)[] Pages =
    [
        ("/", "text/html"),
        ("/internal/page/plotly.js", "text/javascript"),
        ("/internal/experiments", Json),
        ("/internal/status", Json),
        ("/internal/panel/raster", Json),
        ("/internal/panel/pairs", Json),
        ("/internal/panel/figures", Json),
        ("/internal/report", "text/html"),
        ("/internal/archive", "application/zip"),
    ];

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task The_login_and_the_dashboards_routes_answer()
    {
        Released.CopyData(scratch);
        using var server = await RunningTool.StartAsync("serve", "--data", scratch.Folder, "--token", Token);
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = new(server.Page) };
        var query = $"?experiment={Uri.EscapeDataString(Released.Experiment)}";

        Assert.Equal(HttpStatusCode.Unauthorized, (await http.GetAsync("/").Soon()).StatusCode);
        using var form = new FormUrlEncodedContent([new("token", Token)]);
        Assert.Equal(HttpStatusCode.OK, (await http.PostAsync("/login", form).Soon()).StatusCode);
        foreach (var (path, type) in Pages)
        {
            using var response = await http.GetAsync(path + query).Soon();
            Assert.Equal(
                (path, HttpStatusCode.OK, type),
                (path, response.StatusCode, response.Content.Headers.ContentType?.MediaType)
            );
        }

        using var changed = await http.PostAsJsonAsync("/internal/change" + query, new { action = "note", text = "x" })
            .Soon();
        Assert.Equal(HttpStatusCode.OK, changed.StatusCode);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Every_method_is_served_over_gRPC_and_on_the_pages_port_over_gRPC_Web(bool web)
    {
        using var server = await RunningTool.StartAsync("serve", "--data", scratch.Folder);
        var sockets = new SocketsHttpHandler { UseProxy = false };
        using var channel = web
            ? GrpcChannel.ForAddress(
                server.Page,
                new() { HttpHandler = new GrpcWebHandler(sockets), HttpVersion = HttpVersion.Version11 }
            )
            : GrpcChannel.ForAddress(server.Grpc, new() { HttpHandler = sockets });
        var service = V1.ExperimentService.Descriptor;
        (string Service, string Method)[] routes =
        [
            .. service.Methods.Select(method => (service.FullName, method.Name)),
            ("grpc.health.v1.Health", "Check"),
            ("grpc.health.v1.Health", "Watch"),
            ("grpc.reflection.v1alpha.ServerReflection", "ServerReflectionInfo"),
            ("grpc.reflection.v1.ServerReflection", "ServerReflectionInfo"),
        ];

        Assert.False(await AnswersAsync(channel, service.FullName, "NoSuchMethod"));
        await Assert.AllAsync(routes, async route =>
            Assert.True(await AnswersAsync(channel, route.Service, route.Method))
        );
    }

    // An empty message is a valid one of every type. The method either answers it or refuses it for a reason.
    private static async Task<bool> AnswersAsync(GrpcChannel channel, string service, string name)
    {
        var bytes = Marshallers.Create<byte[]>(message => message, message => message);
        var method = new Method<byte[], byte[]>(MethodType.ServerStreaming, service, name, bytes, bytes);
        using var call = channel.CreateCallInvoker().AsyncServerStreamingCall(method, null, default, []);
        try
        {
            return await call.ResponseStream.MoveNext().Soon();
        }
        catch (RpcException refused)
        {
            return refused.StatusCode is StatusCode.InvalidArgument or StatusCode.NotFound;
        }
    }
}
