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

    /// <summary>What the evaluator is given after each batch that changes it.</summary>
    public static async Task<List<EvaluationInput>> InputsAsync(this Recording recording, Analysis analysis)
    {
        await using var experiment = Experiment.WithoutJournal(
            "run",
            recording.ToConfig(analysis),
            new() { Scheduler = new HistoricalScheduler() }
        );
        List<EvaluationInput> inputs = [];
        foreach (var batch in recording.Batches())
        {
            await experiment.SubmitAsync(batch, default);
            inputs.AddRange(inputs.LastOrDefault() == experiment.State.ToEvaluate ? [] : [experiment.State.ToEvaluate]);
        }

        return inputs;
    }
}
