using System.Net;
using Grpc.Core;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;

namespace NoiseSynergy.Tests.Support;

/// <summary>Stands between a command and a real server, so that a test can act between two of its steps.</summary>
internal sealed class Relay(Rig rig) : V1.ExperimentService.ExperimentServiceBase
{
    /// <summary>Gets each request before the server does.</summary>
    public Func<object, Task> Before { get; init; } = _ => Task.CompletedTask;

    /// <summary>Gets each answer or update once the server has given it. If it throws, the answer is lost.</summary>
    public Action<object> After { get; init; } = _ => { };

    /// <summary>Sent to subscribers in place of the server's updates.</summary>
    public IEnumerable<V1.Update>? Updates { get; init; }

    public async Task<Outcome> RunAsync(params string[] arguments)
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore();
        builder.WebHost.ConfigureKestrel(kestrel =>
            kestrel.Listen(IPAddress.Loopback, 0, listen => listen.Protocols = HttpProtocols.Http2)
        );
        builder.Services.AddSingleton(this).AddRouting().AddGrpc();
        await using var app = builder.Build();
        app.MapGrpcService<Relay>();
        await app.StartAsync();
        return await Tool.RunAsync([.. arguments, "--experiment", "run", "--to", app.Urls.Single()]);
    }

    public override Task<V1.Experiment> GetExperiment(V1.GetExperimentRequest request, ServerCallContext context) =>
        PassAsync(request, () => rig.Client.GetExperimentAsync(request));

    public override Task<V1.Experiment> UpdateAnalysis(V1.UpdateAnalysisRequest request, ServerCallContext context) =>
        PassAsync(request, () => rig.Client.UpdateAnalysisAsync(request));

    public override Task<V1.Details> GetDetails(V1.GetDetailsRequest request, ServerCallContext context) =>
        PassAsync(request, () => rig.Client.GetDetailsAsync(request));

    public override Task<V1.Note> AddNote(V1.AddNoteRequest request, ServerCallContext context) =>
        PassAsync(request, () => rig.Client.AddNoteAsync(request));

    public override async Task Subscribe(
        V1.SubscribeRequest request,
        IServerStreamWriter<V1.Update> responseStream,
        ServerCallContext context
    )
    {
        using var call = rig.Client.Subscribe(request, cancellationToken: context.CancellationToken);
        await foreach (var update in Updates?.ToAsyncEnumerable() ?? call.ResponseStream.ReadAllAsync())
        {
            await responseStream.WriteAsync(update);
            After(update);
        }
    }

    private async Task<T> PassAsync<T>(object request, Func<AsyncUnaryCall<T>> call)
        where T : class
    {
        await Before(request);
        var answer = await call();
        After(answer);
        return answer;
    }
}
