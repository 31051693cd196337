using System.Reactive.Concurrency;
using NoiseSynergy.Estimators;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming;

/// <summary>What is recorded, and how to analyse it.</summary>
public sealed record LiveOptions
{
    /// <summary>Ticks per second, usually the sample rate.</summary>
    public required double ClockRate { get; init; }

    /// <summary>For each stimulus's name, how much of each repeat to analyse.</summary>
    public required IReadOnlyDictionary<string, TimeSpan> Stimuli { get; init; }

    /// <summary>It need not be a whole number of ticks.</summary>
    public TimeSpan BinWidth { get; init; } = TimeSpan.FromMilliseconds(20);

    /// <summary>A response is the number of spikes in a bin, and not just whether there was one.</summary>
    public bool Counts { get; init; }

    /// <summary>How far a spike may lag behind the newest one and still be used.</summary>
    public TimeSpan AllowedLateness { get; init; } = TimeSpan.FromMilliseconds(500);

    /// <summary>What to estimate.</summary>
    public EstimatorOptions Estimator { get; init; } = new();

    /// <summary>Where estimates are waited for and updates are delivered. Null means background threads.</summary>
    public IScheduler? Scheduler { get; init; }

    internal ExperimentConfig ToConfig()
    {
        static Duration Of(TimeSpan time) =>
            new(long.CreateSaturating((Int128)time.Ticks * TimeSpan.NanosecondsPerTick));
        return new()
        {
            ClockRate = ClockRate,
            Stimuli = [.. Stimuli.Select(stimulus => new Stimulus(stimulus.Key, Of(stimulus.Value)))],
            AllowedLateness = Of(AllowedLateness),
            Analysis = new()
            {
                BinWidth = Of(BinWidth),
                Counts = Counts,
                Methods = Estimator.Methods,
                Intervals = Estimator.Intervals,
                Shrinkage = Estimator.Shrinkage,
            },
        };
    }
}
