using NoiseSynergy.Estimators.Numerics;
using NoiseSynergy.Streaming.Binning;
using NoiseSynergy.Streaming.Setup;

namespace NoiseSynergy.Streaming.Evaluation;

/// <summary>What an evaluation starts from. While it stays equal there is nothing new to compute.</summary>
internal sealed record EvaluationInput(ExperimentConfig Config, Accumulated Data, bool Finished);

internal sealed record EvaluationResult(EvaluationInput Input, DateTimeOffset Time, IReadOnlyList<PopulationEstimate> Estimates, IReadOnlyList<Warning> Warnings);

/// <summary>Turns accumulated repeats into estimates. One call at a time.</summary>
internal sealed class Evaluator(Workers workers, Func<DateTimeOffset> now)
{
    private readonly EstimateCache cache = new();

    public EvaluationResult Evaluate(EvaluationInput input)
    {
        try
        {
            Selection[] selections = [.. Selection.All(input)];
            PopulationEstimate[] estimates = [.. selections.Select(Estimate)];
            cache.ForgetUnused();
            return new(input, now(), estimates, [.. SelectionWarnings.Of(selections[0], estimates[0])]);
        }
        catch (Exception error)
        {
            return new(input, now(), [], [Warning.Of(Warning.EvaluationFailed, $"The estimates could not be computed: {error.Message} Recording goes on, and the next repeat brings another try.")]);
        }
    }

    private PopulationEstimate Estimate(Selection selection)
    {
        var estimate = cache.Estimate(selection.ToResponses(), selection.Input.Config.Analysis.ToEstimatorOptions(), workers);
        return new(selection.Population, selection.Stimulus, selection.Input.Data.BinWidth.Seconds, selection.MultiSpikeShare, estimate);
    }
}
