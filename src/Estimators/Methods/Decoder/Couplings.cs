using System.Runtime.CompilerServices;
using NoiseSynergy.Estimators.Numerics;
using static NoiseSynergy.Estimators.Decoding.DecoderSettings;

namespace NoiseSynergy.Estimators.Decoding;

/// <summary>
/// An autoregressive model of the noise: the units have an order, and a unit's log-odds rise by a coupling times
/// log₂(1 + n) for the response n of each of its parents, which are a few earlier units.
/// </summary>
internal sealed class Couplings : IWiring
{
    private readonly (int Unit, float Weight)[][] parents;
    private readonly (int Unit, float Weight)[][] children;

    public Couplings(int[] order, (int Unit, float Weight)[][] parents)
    {
        (Order, this.parents) = (order, parents);
        var edges = parents
            .SelectMany((all, child) => all.Select(parent => (parent.Unit, Child: (child, parent.Weight))))
            .ToLookup(edge => edge.Unit, edge => edge.Child);
        children = [.. parents.Select((_, unit) => edges[unit].ToArray())];
    }

    /// <summary>Every unit comes after its parents.</summary>
    public int[] Order { get; }

    public IReadOnlyList<(int Unit, float Weight)[]> Parents => parents;

    /// <summary>Null if no unit is clearly coupled to another.</summary>
    public static Couplings? Find(Trials trials, NoiseStructure noise, Workers workers)
    {
        var order = OrderOf(noise.Partners);
        var places = new int[order.Length];
        Array.ForEach([.. order.Index()], at => places[at.Item] = at.Index);
        var (spikes, parents) = (trials.ByUnit(), new (int, float)[trials.Units][]);
        workers.For(
            trials.Units,
            () => new ParentRegression(trials, spikes),
            (unit, regression) =>
                parents[unit] = regression.Fit(
                    unit,
                    [
                        .. noise
                            .Partners[unit]
                            .Select(of => of.Unit)
                            .Where(of => places[of] < places[unit])
                            .Take(MostParents),
                    ]
                )
        );
        return parents.Any(all => all.Length > 0) ? new(order, parents) : null;
    }

    /// <summary>It is the response itself for 0 and 1, and keeps a burst of counts from running away.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Regressor(float response) => response == 1 ? 1 : MathF.Log2(1 + response);

    /// <summary>From what the counts say about the fields, given what the parents did in each trial.</summary>
    public Func<Func<RateModel, FloatRows>, Network> Fit(Trials trials, RateModel rates, Workers workers)
    {
        var (spikes, evidence) = (trials.ByUnit(), RateEvidence.Of(trials));
        workers.For(
            trials.Units,
            () => new ParentRegression(trials, spikes),
            (unit, regression) => regression.Expose(unit, parents[unit], evidence)
        );
        var fields = rates.Refit(evidence, workers);
        return choose => new CoupledNetwork(choose(fields), trials.Law, this);
    }

    /// <summary>The units that a response drives, and by how much. Both rooms are as long as there are units.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization), SkipLocalsInit]
    public Response Drives(scoped Response fired, Span<int> units, Span<float> drives)
    {
        // Each unit's place in the list, counted from 1.
        Span<short> places = stackalloc short[units.Length];
        places.Clear();
        var count = 0;
        for (var i = 0; i < fired.Length; i++)
        {
            var input = Regressor(fired.Sizes[i]);
            foreach (var (child, weight) in children[fired.Units[i]])
            {
                if (places[child] == 0)
                {
                    (units[count], drives[count], places[child]) = (child, 0, (short)++count);
                }

                drives[places[child] - 1] += weight * input;
            }
        }

        foreach (ref var drive in drives[..count])
        {
            drive = Math.Clamp(drive, -Extreme, Extreme);
        }

        return new(units[..count], drives[..count]);
    }

    public float Drive(int unit, ReadOnlySpan<int> responses)
    {
        var drive = 0f;
        foreach (var (parent, weight) in parents[unit])
        {
            drive += weight * Regressor(responses[parent]);
        }

        return Math.Clamp(drive, -Extreme, Extreme);
    }

    // Maximum cardinality search (Tarjan and Yannakakis): next comes the unit that is most coupled to those before it.
    // A chain or a tree then needs no parent that is not a neighbour.
    private static int[] OrderOf(Partner[][] partners)
    {
        var (order, pull) = (new int[partners.Length], new double[partners.Length]);
        for (var place = 0; place < order.Length; place++)
        {
            var next = Array.IndexOf(pull, pull.Max());
            next =
                pull[next] > 0
                    ? next
                    : Enumerable
                        .Range(0, pull.Length)
                        .Where(unit => pull[unit] == 0)
                        .MaxBy(unit => partners[unit].FirstOrDefault().Sigmas);
            (order[place], pull[next]) = (next, double.NegativeInfinity);
            Array.ForEach(partners[next], partner => pull[partner.Unit] += partner.Sigmas * partner.Sigmas);
        }

        return order;
    }
}
