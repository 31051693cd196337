using System.Collections.Concurrent;
using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators.Resummed;

/// <summary>All that the expansion needs of some responses. Those of different bins can be joined.</summary>
/// <param name="Moments">For the total entropies.</param>
/// <param name="Noise">All terms of the noise entropy but the Gaussian one.</param>
/// <param name="Determinants">That one, for each bin.</param>
internal sealed record ExpansionSums(Moments Moments, NoiseSums Noise, BinDeterminant[] Determinants)
{
    /// <summary>
    /// Needs at least two repeats of every stimulus. Calls with one shrinkage may share their
    /// <paramref name="terms"/>, which are by the number of repeats.
    /// </summary>
    public static ExpansionSums Of(
        Responses responses,
        Moments moments,
        double? shrinkage,
        Workers workers,
        ConcurrentDictionary<int, PairTerms>? terms = null
    )
    {
        PairTerms For(Raster raster) =>
            (terms ??= []).GetOrAdd(raster.Repeats, repeats => new(repeats, Shrinkage(raster, shrinkage)));
        return new(
            moments,
            Total(responses.Rasters.Select(raster => NoisePairs.Sum(raster, For(raster), workers))),
            DeterminantsOf(responses, shrinkage, workers)
        );
    }

    public static ExpansionSums Join(IReadOnlyList<ExpansionSums> parts) =>
        new(
            Moments.Join(parts.Select(part => part.Moments)),
            Total(parts.Select(part => part.Noise)),
            [.. parts.SelectMany(part => part.Determinants)]
        );

    public static BinDeterminant[] DeterminantsOf(Responses responses, double? shrinkage, Workers workers) =>
        [
            .. responses.Rasters.SelectMany(raster =>
                NoiseDeterminants.Of(raster, Shrinkage(raster, shrinkage), workers)
            ),
        ];

    private static double Shrinkage(Raster raster, double? chosen) => chosen ?? 1 / Math.Sqrt(raster.Repeats);

    private static NoiseSums Total(IEnumerable<NoiseSums> parts)
    {
        var total = default(NoiseSums);
        foreach (var part in parts)
        {
            total.Add(part);
        }

        return total;
    }
}

/// <summary>What the expansion needs of one shuffle, beyond the terms whose means are known.</summary>
/// <param name="Determinants">For each bin.</param>
/// <param name="Moments">Only the first few shuffles have them.</param>
internal sealed record ShuffledSums(BinDeterminant[] Determinants, Moments? Moments)
{
    // The total entropies cost more than the determinants and scatter less, so fewer shuffles do for them.
    private const int ShufflesPerTotal = 4;

    public static ShuffledSums[] Of(
        Responses responses,
        Moments moments,
        double? shrinkage,
        int shuffles,
        Workers workers
    ) => workers.Map(shuffles, number =>
        {
            var shuffled = responses.Shuffled(number, workers);
            return new ShuffledSums(
                ExpansionSums.DeterminantsOf(shuffled, shrinkage, workers),
                number * ShufflesPerTotal < shuffles ? moments.Of(shuffled, workers) : null
            );
        });

    /// <summary>Each part must have as many shuffles.</summary>
    public static ShuffledSums[] Join(IReadOnlyList<ShuffledSums[]> parts) =>
        [
            .. parts[0]
                .Select(
                    (first, number) =>
                        new ShuffledSums(
                            [.. parts.SelectMany(part => part[number].Determinants)],
                            first.Moments is null
                                ? null
                                : Data.Moments.Join(parts.Select(part => part[number].Moments!))
                        )
                ),
        ];
}
