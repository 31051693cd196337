using System.Numerics;
using System.Runtime.CompilerServices;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Simulation.Retina;

/// <summary>
/// Several repeats of the movie that advance together, a millisecond at a time, each in its own vector lane.
/// </summary>
internal sealed class ParallelRepeats
{
    /// <summary>A block's size is a multiple of this, which every vector width divides.</summary>
    public const int Multiple = 16;

    private const float SelfCoupling = -10;
    private const float RefractoryMilliseconds = 10;

    /// <summary>The bits of a random number that a float holds exactly.</summary>
    private const int FloatBits = 24;

    /// <summary>Keeps the sums out of the denormal range, where arithmetic is very slow.</summary>
    private const float Floor = 1e-12f;

    private readonly Lattice lattice;

    // [cell][repeat]. With τ the age of each past spike: Σ exp(−τ), Σ τ exp(−τ), and the age of the last.
    private readonly float[][] decay;
    private readonly float[][] trace;
    private readonly float[][] age;
    private readonly float[][] fired;
    private readonly uint[] random;

    public ParallelRepeats(Lattice lattice, int repeats, SplitMix seed)
    {
        this.lattice = lattice;
        float[][] Each(float value) => [.. lattice.Centres.Select(_ => Enumerable.Repeat(value, repeats).ToArray())];
        (decay, trace, fired, age) = (Each(0), Each(0), Each(0), Each(RefractoryMilliseconds + 1));
        random = [.. Enumerable.Range(0, repeats).Select(_ => (uint)seed.NextBits() | 1)];
    }

    public int Repeats => random.Length;

    /// <summary>1 for the repeats in which the cell fired in this millisecond, else 0.</summary>
    public ReadOnlySpan<float> Fired(int cell) => fired[cell];

    /// <summary>exp(h^int) in each repeat: refractoriness, and the neighbours' spikes through J⁰ τ exp(−τ).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Interaction(int cell, float coupling, Span<float> factors)
    {
        var neighbours = lattice.Neighbours[cell];
        for (var r = 0; r < Repeats; r += Vector<float>.Count)
        {
            var sum = Vector<float>.Zero;
            foreach (var other in neighbours)
            {
                sum += new Vector<float>(trace[other], r);
            }

            var refractory = Vector.LessThanOrEqual<float>(new(age[cell], r), new(RefractoryMilliseconds));
            Vector.Exp(sum * coupling + (refractory & new Vector<float>(SelfCoupling))).CopyTo(factors[r..]);
        }
    }

    /// <summary>
    /// Draws the cell's spikes with odds of <paramref name="odds"/> times each factor. Returns the mean probability.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public float Fire(int cell, float odds, ReadOnlySpan<float> factors)
    {
        var total = Vector<float>.Zero;
        for (var r = 0; r < Repeats; r += Vector<float>.Count)
        {
            // Marsaglia's xorshift, with a stream for each repeat.
            var x = new Vector<uint>(random, r);
            x ^= x << 13;
            x ^= x >> 17;
            x ^= x << 5;
            x.CopyTo(random, r);

            var own = new Vector<float>(factors[r..]) * odds;
            var p = own / (own + Vector<float>.One);
            var uniform = Vector.ConvertToSingle(Vector.AsVectorInt32(x >> (32 - FloatBits)));
            var fires = Vector.LessThan<float>(uniform, p * (1 << FloatBits));
            (fires & Vector<float>.One).CopyTo(fired[cell], r);
            total += p;
        }

        return Vector.Sum(total) / Repeats;
    }

    /// <summary>Ends the millisecond, once every cell has fired or not.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Advance()
    {
        for (var cell = 0; cell < fired.Length; cell++)
        {
            for (var r = 0; r < Repeats; r += Vector<float>.Count)
            {
                var spikes = new Vector<float>(fired[cell], r);
                var next = Vector.MaxNative(new Vector<float>(decay[cell], r) + spikes, new(Floor)) * (1 / MathF.E);
                next.CopyTo(decay[cell], r);
                (new Vector<float>(trace[cell], r) * (1 / MathF.E) + next).CopyTo(trace[cell], r);
                var older = new Vector<float>(age[cell], r) * (Vector<float>.One - spikes) + Vector<float>.One;
                older.CopyTo(age[cell], r);
            }
        }
    }
}
