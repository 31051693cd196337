using System.Reactive.Concurrency;
using NoiseSynergy.Estimators;
using NoiseSynergy.Streaming.Admission;
using NoiseSynergy.Streaming.Binning;
using NoiseSynergy.Streaming.Evaluation;
using NoiseSynergy.Streaming.Experiments;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Benchmarks;

/// <summary>A store that is filled by hand, with no server and no waiting.</summary>
internal sealed class Evaluator
{
    private readonly ResultStore store = new ExperimentServices().NewStore("run");
    private long order;

    /// <summary>Computes these kinds of results, and returns what is then shown.</summary>
    public Update Compute(EvaluationInput input, params Kind[] kinds)
    {
        var plan = new Plan(input, ++order);
        store.Adopt(plan);
        foreach (var key in plan.Wanted.Keys.Where(key => kinds.Contains(key.Kind)))
        {
            store.Compute(plan, key, default);
        }

        var record = new ExperimentRecord(new ExperimentCreated(default, "run", input.Config));
        var update = new ExperimentState(record, Snapshot.Empty(input.Config))
        {
            Plan = plan,
            Results = store.Entries(),
        }.ToUpdate();
        return update.Warnings.FirstOrDefault(warning => warning.Code == Warning.EvaluationFailed) is { } failure
            ? throw new InvalidOperationException(failure.Message)
            : update;
    }

    /// <summary>The first estimate.</summary>
    public Estimate Estimate(EvaluationInput input, params Kind[] kinds) => Compute(input, kinds).Estimates[0].Estimate;
}

internal static class Evaluations
{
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
