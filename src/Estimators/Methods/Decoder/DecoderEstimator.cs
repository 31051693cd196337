using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Estimators.Numerics;
using static NoiseSynergy.Estimators.Decoding.DecoderSettings;

namespace NoiseSynergy.Estimators.Decoding;

/// <summary>
/// The decoder's estimate of some responses, with all that an estimate of more repeats can go on from.
/// </summary>
/// <param name="Order">That of the stimuli, when they were learnt from.</param>
/// <param name="Units">Those that vary. The others carry nothing, and would bend the priors that all share.</param>
/// <param name="Trials">How many there were then.</param>
/// <param name="Fit">To those.</param>
internal sealed record DecoderEstimator(IReadOnlyList<int> Order, int[] Units, long Trials, DecoderFit Fit)
{
    public DecoderFindings Findings { get; private init; } = Fit.Findings;

    /// <summary>Of each decoded bin.</summary>
    public int[] Repeats { get; private init; } = [];

    /// <param name="input">The responses.</param>
    /// <param name="parts">What to allow for.</param>
    /// <param name="kept">That of their first repeats. It is gone on from, unless too much has changed.</param>
    public static DecoderEstimator Of(MethodInput input, Parts parts = Parts.All, DecoderEstimator? kept = null)
    {
        var (all, workers, units) = (input.Responses, input.Workers, VaryingUnits(input.Responses));
        var goesOn = kept?.Units.SequenceEqual(units) == true && kept.Suffices(all.Samples);
        var responses = AsDecoded(goesOn ? all.InOrder(kept!.Order) : all, units, workers);
        kept = goesOn
            ? kept!
            : new(
                all.Order,
                units,
                all.Samples,
                DecoderFit.Of(responses, all.Bins, input.Options.Rough, parts, workers)
            );
        var found = goesOn ? kept.Fit.Refit(responses, all.Bins, workers) : kept.Fit.Findings;
        var alone = all.HasCounts
            ? workers.Map(all.Units, unit => CountInformation.OfUnit(all, unit, workers)).Sum()
            : input.Moments.Means.Sum(CountTable.Binary) - IndependentNoise.Entropy(all);
        return kept with
        {
            Findings = found with { SingleUnits = alone },
            Repeats = [.. responses.Rasters.SelectMany(raster => Enumerable.Repeat(raster.Repeats, raster.Bins))],
        };
    }

    /// <summary>Whether what it learnt will do for so many trials.</summary>
    public bool Suffices(long trials) => trials <= (1 + MostGrowth) * Trials;

    public static int[] VaryingUnits(Responses responses) =>
        [.. Enumerable.Range(0, responses.Units).Where(responses.Varies).DefaultIfEmpty()];

    /// <summary>The units and bins that are decoded, with no stray burst in their counts.</summary>
    public static Responses AsDecoded(Responses responses, int[] units, Workers workers) =>
        (units.Length < responses.Units ? responses.Select(raster => raster.SelectUnits(units)) : responses)
            .SampleOfBins(MostBins, workers)
            .Winsorised();
}
