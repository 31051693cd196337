using System.Numerics;
using System.Runtime.CompilerServices;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators.Decoding;

/// <summary>
/// Its units fire by their own fields, and also when they join a burst of their group. Whether a group bursts has a
/// field too. Responses are 0 or 1.
/// </summary>
internal sealed class SynchronousNetwork : Network
{
    private readonly FloatRows all;
    private readonly int[][] groups;
    private readonly int[] groupOf;
    private readonly float[] joining;

    // [unit][bin]: what its spike adds to the log-odds that its group bursts. [group][bin]: those if none fires.
    private readonly FloatRows evidence;
    private readonly FloatRows unseen;

    /// <param name="all">[unit, and then group][bin], in log-odds.</param>
    /// <param name="groups">Their members. No unit is in two.</param>
    /// <param name="joining">For each unit, the probability that it joins a burst.</param>
    public SynchronousNetwork(FloatRows all, int[][] groups, float[] joining)
        : base(all.First(joining.Length), default)
    {
        (this.all, this.groups, this.joining) = (all, groups, joining);
        (evidence, unseen, groupOf) = (Rates(), new(groups.Length, all.Columns), [.. joining.Select(_ => -1)]);
        foreach (var (g, members) in groups.Index())
        {
            var ofNone = members.Sum(unit => MathF.Log(1 - joining[unit]));
            Array.ForEach(members, unit => groupOf[unit] = g);
            for (var bin = 0; bin < all.Columns; bin++)
            {
                unseen[g][bin] = Burst(g, bin) + ofNone;
                Silence[bin] += Softplus(unseen[g][bin]) - Softplus(Burst(g, bin));
                foreach (var unit in members)
                {
                    evidence[unit][bin] = MathF.Log(1 + joining[unit] / (1 - joining[unit]) / evidence[unit][bin]);
                }
            }
        }
    }

    public override Network SelectBins(int[] bins) => new SynchronousNetwork(all.SelectColumns(bins), groups, joining);

    /// <summary>For each group, the log-odds that it burst.</summary>
    public Span<float> Bursts(Response fired, int bin, Span<float> room)
    {
        for (var g = 0; g < groups.Length; g++)
        {
            room[g] = unseen[g][bin];
        }

        foreach (var unit in fired.Units)
        {
            room[Math.Max(0, groupOf[unit])] += groupOf[unit] < 0 ? 0 : evidence[unit][bin];
        }

        return room;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization), SkipLocalsInit]
    public override void LogOdds(Response fired, Span<float> row)
    {
        base.LogOdds(fired, row);
        Span<float> burst = stackalloc float[row.Length];
        Span<bool> done = stackalloc bool[groups.Length];
        done.Clear();
        foreach (var first in fired.Units)
        {
            if (groupOf[first] is not (>= 0 and var g) || done[g])
            {
                continue;
            }

            done[g] = true;
            unseen[g].CopyTo(burst);
            foreach (var unit in groups[g])
            {
                if (fired.Units.Contains(unit))
                {
                    FloatRows.AddScaled(burst, 1, evidence[unit]);
                }
            }

            Span<Vector<float>> target = FloatRows.Vectors(row),
                with = FloatRows.Vectors(burst),
                without = FloatRows.Vectors(unseen[g]);
            for (var v = 0; v < target.Length; v++)
            {
                // ln (1 + e^with) / (1 + e^without), of which the first may not fit a float.
                var top = Vector.MaxNative(with[v], default);
                var bounded =
                    Vector<float>.One
                    + VectorFunctions.Exp(Vector.MaxNative(-Vector.Abs(with[v]), new(Scoring.LowestLogOdds)));
                target[v] += top + VectorFunctions.Log(bounded / (Vector<float>.One + VectorFunctions.Exp(without[v])));
            }
        }
    }

    public override double LogLikelihood(Response fired, int bin)
    {
        var bursts = Bursts(fired, bin, stackalloc float[groups.Length]);
        var sum = base.LogLikelihood(fired, bin);
        for (var g = 0; g < bursts.Length; g++)
        {
            sum += Softplus(bursts[g]) - Softplus(unseen[g][bin]);
        }

        return sum;
    }

    public override void Draw(int bin, ref SplitMix random, Span<int> responses)
    {
        base.Draw(bin, ref random, responses);
        foreach (var (g, members) in groups.Index())
        {
            foreach (var unit in Law.Draw(Burst(g, bin), ref random) > 0 ? members : [])
            {
                responses[unit] |= random.NextDouble() < joining[unit] ? 1 : 0;
            }
        }
    }

    public override IEnumerable<(double Weight, float[] LogOdds)> Conditions(int bin, SplitMix random)
    {
        float Marginal(int unit)
        {
            var joins = groupOf[unit] < 0 ? 0 : joining[unit] / (1 + Math.Exp(-Burst(groupOf[unit], bin)));
            return (float)Math.Log((Math.Exp(Fields[unit][bin]) + joins) / (1 - joins));
        }

        return [(1, [.. Enumerable.Range(0, Fields.Rows).Select(Marginal)])];
    }

    private static float Softplus(float x) => Math.Max(x, 0) + MathF.Log(1 + MathF.Exp(-Math.Abs(x)));

    private float Burst(int group, int bin) => all[joining.Length + group][bin];
}
