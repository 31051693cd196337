using System.Numerics;
using System.Runtime.CompilerServices;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators.Expansion;

/// <summary>One bin's noise correlation matrix, after shrinkage.</summary>
/// <param name="Gaussian">½ ln det, or NaN if it is singular.</param>
/// <param name="ExcessSquares">Σρ² over pairs, less its mean over all shuffles, which is 1/(R − 1) for each pair before shrinkage.</param>
internal readonly record struct BinDeterminant(double Gaussian, double ExcessSquares);

/// <summary>The Gaussian term of the noise entropy, ½ ln |ρⁿ(s)|, for as many bins at once as a vector has lanes.</summary>
internal sealed unsafe class NoiseDeterminants
{
    private const int BinsPerChunk = 32;

    private static int Lanes => Vector<double>.Count;

    private readonly int repeats;
    private readonly int words;
    private readonly double shrinkage;
    private readonly LaneMatrices matrices;

    // The units that vary in each lane's bin: [unit][word][lane] and [unit][lane]. Scale 0 pads the shorter lanes.
    private readonly ulong[] bits;
    private readonly double[] counts;
    private readonly double[] scales;
    private readonly int[] varying = new int[Lanes];
    private readonly double[] scaleOfCount;
    private readonly int[] rareRepeats;
    private readonly double[] offsets;

    private NoiseDeterminants(Raster shape, double shrinkage)
    {
        (repeats, words, this.shrinkage) = (shape.Repeats, shape.Words, shrinkage);
        matrices = new LaneMatrices(Math.Min(shape.Units, repeats));
        bits = new ulong[(shape.Units + 1) * words * Lanes];
        counts = new double[(shape.Units + 1) * Lanes];
        scales = new double[counts.Length];
        rareRepeats = new int[repeats];
        offsets = new double[repeats * Lanes];
        scaleOfCount = new double[repeats + 1];
        for (var c = 1; c < repeats; c++)
        {
            scaleOfCount[c] = Math.Sqrt((1 - shrinkage) * repeats / ((double)c * (repeats - c)));
        }
    }

    public static BinDeterminant[] Of(Raster raster, double shrinkage, Workers workers)
    {
        var terms = new BinDeterminant[raster.Bins];
        var chunks = (raster.Bins + BinsPerChunk - 1) / BinsPerChunk;
        workers.For(chunks, () => new NoiseDeterminants(raster, shrinkage), (chunk, scratch) =>
        {
            for (var bin = chunk * BinsPerChunk; bin < Math.Min(raster.Bins, (chunk + 1) * BinsPerChunk); bin += Lanes)
            {
                scratch.Evaluate(raster, bin, terms.AsSpan(bin, Math.Min(Lanes, raster.Bins - bin)));
            }
        });
        return terms;
    }

    private void Evaluate(Raster raster, int firstBin, Span<BinDeterminant> terms)
    {
        var most = Gather(raster, firstBin, terms.Length);

        // ρ = λI + ZZᵀ, where Z has a row for each unit and a column for each repeat. With more units than repeats the
        // smaller λI + ZᵀZ has the same eigenvalues, but for some that equal λ.
        var byRepeat = most > repeats && shrinkage >= Cholesky.SmallestPivot;
        var size = byRepeat ? repeats : Math.Min(most, repeats);
        var squares = byRepeat ? FillByRepeat() : FillByUnit(size);
        var halfLogs = matrices.HalfLogDeterminants(size);
        for (var lane = 0; lane < terms.Length; lane++)
        {
            double n = varying[lane], kept = (1 - shrinkage) * (1 - shrinkage);
            terms[lane] = new(
                byRepeat ? halfLogs[lane] + 0.5 * (n - repeats) * Math.Log(shrinkage) : n > size ? double.NaN : halfLogs[lane],
                (byRepeat ? (squares[lane] - n * kept) / 2 : squares[lane]) - kept * n * (n - 1) / 2 / (repeats - 1));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Gather(Raster raster, int firstBin, int bins)
    {
        Array.Clear(scales);
        Array.Clear(varying);
        var most = 0;
        fixed (ulong* all = raster.Bits, gathered = bits)
        {
            for (var lane = 0; lane < bins; lane++)
            {
                var row = all + (nint)(firstBin + lane) * raster.Units * words;
                var n = 0;
                for (var unit = 0; unit < raster.Units; unit++, row += words)
                {
                    var count = 0;
                    for (var w = 0; w < words; w++)
                    {
                        count += BitOperations.PopCount(gathered[(n * words + w) * Lanes + lane] = row[w]);
                    }

                    counts[n * Lanes + lane] = count;
                    scales[n * Lanes + lane] = scaleOfCount[count];
                    n += (uint)(count - 1) < (uint)(repeats - 1) ? 1 : 0;
                }

                varying[lane] = n;
                most = Math.Max(most, n);
            }
        }

        return most;
    }

    /// <summary>Writes the shrunk correlation matrix and returns the sum of its squares over pairs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Vector<double> FillByUnit(int size)
    {
        var squares = Vector<double>.Zero;
        nint length = words;
        fixed (ulong* x = bits)
        fixed (double* c = counts, s = scales)
        {
            for (var i = 0; i < size; i++)
            {
                var row = matrices.Row(i);
                var own = x + i * length * Lanes;
                Vector<double> mean = Vector.Load(c + i * Lanes) / repeats, scale = Vector.Load(s + i * Lanes);
                var other = x;
                for (nint j = 0; j < i; j++, other += length * Lanes)
                {
                    var both = BitVectors.CountPerLane(Vector.Load(own) & Vector.Load(other));
                    for (nint w = 1; w < length; w++)
                    {
                        both += BitVectors.CountPerLane(Vector.Load(own + w * Lanes) & Vector.Load(other + w * Lanes));
                    }

                    var rho = (BitVectors.ToDouble(both) - mean * Vector.Load(c + j * Lanes)) * (scale * Vector.Load(s + j * Lanes));
                    row[j] = rho;
                    squares += rho * rho;
                }

                row[i] = Vector<double>.One;
            }
        }

        return squares;
    }

    /// <summary>Writes λI + ZᵀZ and returns the sum of the squares of all entries of ZᵀZ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Vector<double> FillByRepeat()
    {
        matrices.Clear(repeats);
        Array.Clear(offsets);
        for (var lane = 0; lane < Lanes; lane++)
        {
            AddCoincidences(lane);
        }

        Vector<double> across = default, diagonal = default;
        fixed (double* u = offsets)
        {
            for (var r = 0; r < repeats; r++)
            {
                var row = matrices.Row(r);
                var own = Vector.Load(u + r * Lanes);
                for (nint q = 0; q < r; q++)
                {
                    var value = row[q] += own + Vector.Load(u + q * Lanes);
                    across += value * value;
                }

                var last = row[r] + own + own;
                diagonal += last * last;
                row[r] = last + new Vector<double>(shrinkage);
            }
        }

        return across * 2 + diagonal;
    }

    // (ZᵀZ)_rq = Σ w (x_r − p)(x_q − p) = Σ w x_r x_q + u_r + u_q, with u_r = Σ w p (p/2 − x_r). Only spikes cost time,
    // and swapping spikes with silences changes nothing, so the rarer of the two is used.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddCoincidences(int lane)
    {
        var common = 0.0;
        fixed (int* rare = rareRepeats)
        fixed (double* u = offsets)
        {
            for (var i = 0; i < varying[lane]; i++)
            {
                double count = counts[i * Lanes + lane], weight = scales[i * Lanes + lane] * scales[i * Lanes + lane];
                var flip = 2 * count > repeats;
                var p = (flip ? repeats - count : count) / repeats;
                common += 0.5 * weight * p * p;
                var found = 0;
                for (var w = 0; w < words; w++)
                {
                    var word = bits[(i * words + w) * Lanes + lane] ^ (flip ? BitVectors.Ones(repeats - 64 * w) : 0);
                    for (; word != 0; word &= word - 1)
                    {
                        var r = 64 * w + BitOperations.TrailingZeroCount(word);
                        var row = (double*)matrices.Row(r) + lane;
                        rare[found++] = r * Lanes;
                        u[r * Lanes + lane] -= weight * p;
                        for (var q = 0; q < found; q++)
                        {
                            row[rare[q]] += weight;
                        }
                    }
                }
            }

            for (var r = 0; r < repeats; r++)
            {
                u[r * Lanes + lane] += common;
            }
        }
    }
}
