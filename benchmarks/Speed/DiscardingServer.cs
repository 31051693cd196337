using System.CommandLine;
using System.Net;
using Grpc.Core;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace NoiseSynergy.Benchmarks.Speed;

/// <summary>
/// The yardstick for ingest: an ordinary gRPC service that parses each batch, acknowledges it and does nothing else.
/// </summary>
internal sealed class DiscardingServer : V1.ExperimentService.ExperimentServiceBase
{
    public const string Name = "discard";

    public static Command Command()
    {
        var command = new Command(Name) { Hidden = true };
        command.SetAction(
            async (_, cancellation) =>
            {
                var builder = WebApplication.CreateEmptyBuilder(new());
                builder.WebHost.UseKestrelCore();
                builder.WebHost.ConfigureKestrel(kestrel =>
                    kestrel.Listen(IPAddress.Loopback, 0, listen => listen.Protocols = HttpProtocols.Http2)
                );
                builder.Services.AddRouting().AddGrpc();
                await using var app = builder.Build();
                app.MapGrpcService<DiscardingServer>();
                await app.StartAsync(cancellation);
                await Console.Error.WriteLineAsync(ServerProcess.Announcement + app.Urls.Single());
                await app.WaitForShutdownAsync(cancellation);
            }
        );
        return command;
    }

    public override async Task Ingest(
        IAsyncStreamReader<V1.Batch> requestStream,
        IServerStreamWriter<V1.Ack> responseStream,
        ServerCallContext context
    )
    {
        await foreach (var batch in requestStream.ReadAllAsync(context.CancellationToken))
        {
            await responseStream.WriteAsync(
                new() { Source = batch.Source, Sequence = batch.Sequence },
                context.CancellationToken
            );
        }
    }
}
