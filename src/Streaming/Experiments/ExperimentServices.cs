using System.Reactive.Concurrency;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using NoiseSynergy.Estimators.Numerics;
using NoiseSynergy.Streaming.Evaluation;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Experiments;

/// <summary>What experiments need from their surroundings.</summary>
internal sealed record ExperimentServices
{
    /// <summary>
    /// The wall clock, and where evaluations wait for their workers. That can take minutes, so not the thread pool.
    /// </summary>
    public IScheduler Scheduler { get; init; } =
        new NewThreadScheduler(start => new Thread(start) { IsBackground = true, Name = "evaluator" });

    public WorkerPool Pool { get; init; } = WorkerPool.Shared;

    public MemoryBudget Memory { get; init; } = new(MemoryBudget.Default);

    public ILogger Log { get; init; } = NullLogger.Instance;

    public Evaluation.Extent Extent { get; init; }

    /// <summary>How long a finished experiment stays in memory after it was last asked for.</summary>
    public TimeSpan Linger { get; init; } = TimeSpan.FromSeconds(60);

    /// <summary>Stands between experiments and their journal files, which lets a failing disk be tried out.</summary>
    public Func<Journal.IJournal, Journal.IJournal> Disk { get; init; } = journal => journal;

    /// <summary>Is called ahead of each computation, which lets a failing one be tried out.</summary>
    public Action<Node> Computing { get; init; } = _ => { };

    /// <summary>
    /// In whole milliseconds, as journals keep it, so that a restored experiment does not differ from the original.
    /// </summary>
    public DateTimeOffset Now => DateTimeOffset.FromUnixTimeMilliseconds(Scheduler.Now.ToUnixTimeMilliseconds());

    public ResultStore NewStore(string experiment) =>
        new(Pool, Memory, Scheduler)
        {
            Starting = Computing,
            Failed = error =>
            {
                Telemetry.EvaluationFailures.Add(1);
                Log.EvaluationFailed(error is RefusedException ? null : error, experiment, error.Message);
            },
        };
}
