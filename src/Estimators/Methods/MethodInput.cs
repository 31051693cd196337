using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators;

/// <summary>
/// What every method starts from: responses without duplicate units, and their moments. It needs two repeats and one
/// unit. Methods take it in turn, never at once.
/// </summary>
internal sealed class MethodInput
{
    // The scatter of shuffles shrinks as the data grows, and their cost grows with it, so small data sets get many.
    private const double ShuffleOperations = 3e7;
    public const int FewestShuffles = 4;
    private const int MostShuffles = 256;

    // A rough estimate is one of many halves or points of a curve, whose own scatter hides that of the shuffles.
    private const int RoughSaving = 8;
    public const int FewestRoughShuffles = 2;

    private readonly Dictionary<Type, object> shared = [];

    public MethodInput(Responses responses, EstimatorOptions options, Workers workers)
    {
        (Responses, Options, Workers) = (responses, options, workers);
        Moments = new(responses, workers);
        Duplicates = FindDuplicates(Moments, responses.HasCounts ? responses : null);
        if (Duplicates.Count > 0)
        {
            Responses = Without(Duplicates, responses);
            Moments = new(Responses, workers);
        }
    }

    public Responses Responses { get; }

    public Moments Moments { get; }

    public IReadOnlyList<DuplicateUnit> Duplicates { get; }

    public EstimatorOptions Options { get; }

    public Workers Workers { get; }

    /// <summary>How many shuffles a bias correction can afford, if each costs as much as the expansion.</summary>
    public int Shuffles =>
        ShufflesFor(Responses.Units, Responses.Bins, Responses.Repeats) is var shuffles && Options.Rough
            ? Math.Max(FewestRoughShuffles, shuffles / RoughSaving)
            : shuffles;

    public static int ShufflesFor(double units, int bins, int repeats)
    {
        // Operations in one shuffle. The small numbers are overheads.
        var noiseEntropy = bins * (units + 8) * (units + repeats / 4.0);
        var totalEntropy = units * units * (units / 16 + 16);
        var cost = noiseEntropy + totalEntropy + 4000;
        return (int)Math.Clamp(ShuffleOperations / cost, FewestShuffles, MostShuffles);
    }

    /// <summary>A step that several methods need, computed for the first that asks.</summary>
    public T Shared<T>(Func<T> compute)
        where T : class
    {
        if (!shared.TryGetValue(typeof(T), out var step))
        {
            shared[typeof(T)] = step = compute();
        }

        return (T)step;
    }

    public static Responses Without(IReadOnlyList<DuplicateUnit> duplicates, Responses responses)
    {
        if (duplicates.Count == 0)
        {
            return responses;
        }

        int[] kept = [.. Enumerable.Range(0, responses.Units).Except(duplicates.Select(pair => pair.LeftOut))];
        return responses.Select(raster => raster.SelectUnits(kept));
    }

    /// <summary>Moments know only whether units fired, so counts are compared as well.</summary>
    public static List<DuplicateUnit> FindDuplicates(Moments moments, Responses? counts)
    {
        List<DuplicateUnit> duplicates = [];
        for (var i = 0; i < moments.Means.Length; i++)
        {
            var varies = moments.Means[i] > 0 && (moments.Means[i] < 1 || counts is not null);
            for (var j = 0; j < i && varies; j++)
            {
                if (
                    moments.Means[j] == moments.Means[i]
                    && moments.Identical(i, j)
                    && counts?.HaveSameCounts(i, j) != false
                )
                {
                    duplicates.Add(new(j, i));
                    break;
                }
            }
        }

        return duplicates;
    }
}
