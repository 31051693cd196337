using System.Reactive.Concurrency;
using NoiseSynergy.Streaming.Evaluation;
using NoiseSynergy.Streaming.Experiments;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Benchmarks;

/// <summary>The evaluator by itself, with no server and no waiting.</summary>
internal static class Evaluations
{
    public static IEvaluator NewEvaluator()
    {
        var services = new ExperimentServices();
        return new Evaluator(services.Pool, services.Memory, services.Scheduler);
    }

    /// <summary>What the evaluator is given once each number of repeats is complete, of all stimuli together.</summary>
    public static async Task<Dictionary<int, EvaluationInput>> InputsByRepeatsAsync(
        this Recording recording,
        Analysis analysis
    )
    {
        await using var experiment = Experiment.WithoutJournal(
            "run",
            recording.ToConfig(analysis),
            new() { Scheduler = new HistoricalScheduler() }
        );
        Dictionary<int, EvaluationInput> inputs = [];
        foreach (
            var batch in recording.Batches(
                recording.Stimuli.Min(each => (long)(each.Duration.Seconds * recording.ClockRate))
            )
        )
        {
            await experiment.SubmitAsync(batch, default);
            var input = experiment.State.ToEvaluate;
            inputs[input.Data.Stimuli.Sum(stimulus => stimulus.Repeats.Count)] = input;
        }

        return inputs;
    }
}
