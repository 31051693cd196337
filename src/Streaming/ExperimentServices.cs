using System.Reactive.Concurrency;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Streaming;

/// <summary>What experiments need from their surroundings.</summary>
internal sealed record ExperimentServices
{
    /// <summary>The wall clock, and where evaluations wait for their workers. That can take minutes, so not the thread pool.</summary>
    public IScheduler Scheduler { get; init; } = new NewThreadScheduler(start => new Thread(start) { IsBackground = true, Name = "evaluator" });

    public WorkerPool Pool { get; init; } = WorkerPool.Shared;
}
