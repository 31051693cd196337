using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Decoding;
using NoiseSynergy.Estimators.Inference;
using NoiseSynergy.Estimators.Numerics;
using NoiseSynergy.Simulation.Exact;
using NoiseSynergy.Simulation.Populations;

namespace NoiseSynergy.Benchmarks.Validation;

/// <summary>What the decoder found in one recording of a population, beside the truth.</summary>
/// <param name="Population">Its name.</param>
/// <param name="Truth">For the stimulus values of this seed.</param>
/// <param name="Answer">With its intervals.</param>
internal sealed record Run(string Population, Truth Truth, MethodEstimate? Answer)
{
    public string Family { get; init; } = "";

    public int Repeats { get; init; }

    public DecoderFindings Findings { get; init; } = null!;

    public static Run Of(Population population, int seed, int repeats, Truth truth, Parts parts = Parts.All)
    {
        var (raster, workers) = (population.Sample(repeats, seed), Workers.Default);
        var found = workers.Run(() => DecoderEstimator.Of(new(new(raster), new(), workers), parts)).Findings;
        return new Run(population.Name, truth, null)
        {
            Family = population.Family,
            Repeats = repeats,
            Findings = found,
        }.Under(DecoderSettings.Default);
    }

    /// <summary>No population has so many bins that only some are decoded.</summary>
    public Run Under(DecoderSettings fitted) =>
        this with
        {
            Answer = new DecoderIntervals(Findings) { Fitted = fitted }.Of(Findings.Bins),
        };

    /// <summary>As a user would get it, from an estimate of the other methods or none.</summary>
    public Estimate ToEstimate(Estimate? others = null) =>
        AnswerRules.WithDecoder(others ?? new() { Bins = Findings.Bins, Repeats = Repeats }, Findings);
}
