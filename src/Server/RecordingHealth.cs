using Microsoft.Extensions.Diagnostics.HealthChecks;
using NoiseSynergy.Streaming.Experiments;

namespace NoiseSynergy.Server;

/// <summary>The server is healthy while every experiment can take batches.</summary>
internal sealed class RecordingHealth(ExperimentHub hub) : IHealthCheck
{
    public Task<HealthCheckResult> CheckHealthAsync(HealthCheckContext context, CancellationToken cancellationToken) =>
        Task.FromResult(
            hub.Faults.FirstOrDefault() is { } fault ? HealthCheckResult.Unhealthy(fault) : HealthCheckResult.Healthy()
        );
}
