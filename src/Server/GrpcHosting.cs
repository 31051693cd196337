using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using NoiseSynergy.Grpc;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Server;

/// <summary>
/// Adds the service, gRPC-Web, health checks and reflection to a web host that has an
/// <see cref="Streaming.Experiments.ExperimentHub"/>.
/// </summary>
internal static class GrpcHosting
{
    // How soon those who watch the health hear of a change.
    private static readonly TimeSpan WatchPeriod = TimeSpan.FromSeconds(5);

    public static void AddExperimentService(this IServiceCollection services)
    {
        services.AddGrpc(options =>
        {
            options.MaxReceiveMessageSize = Limits.MessageBytes;
            options.Interceptors.Add<RefusalInterceptor>();
        });
        services.AddSingleton<RefusalInterceptor>().AddSingleton<ExperimentGrpcService>();
        services
            .AddGrpcHealthChecks(options => options.Services.Map(V1.ExperimentService.Descriptor.FullName, _ => true))
            .AddCheck<RecordingHealth>("recording");
        services.Configure<HealthCheckPublisherOptions>(options =>
            (options.Delay, options.Period) = (TimeSpan.Zero, WatchPeriod)
        );
        services.AddGrpcReflection();
    }

    public static void MapExperimentService(this WebApplication app)
    {
        app.UseGrpcWeb(new() { DefaultEnabled = true });
        app.MapGrpcService<ExperimentGrpcService>();
        app.MapGrpcHealthChecksService();
        app.MapGrpcReflectionService();
    }
}
