using System.Numerics;
using System.Runtime.CompilerServices;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators.Resummed;

/// <summary>One bin's noise correlation matrix, after shrinkage.</summary>
/// <param name="Gaussian">½ ln det, or NaN if it is singular.</param>
/// <param name="ExcessSquares">
/// Σρ² over pairs, less its mean over all shuffles, which is 1/(R − 1) for each pair before shrinkage.
/// </param>
internal readonly record struct BinDeterminant(double Gaussian, double ExcessSquares);

/// <summary>
/// The Gaussian term of the noise entropy, ½ ln |ρⁿ(s)|, for as many bins at once as a vector has lanes.
/// </summary>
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
    private readonly int[] byCount;
    private readonly int[] places;
    private RepeatProducts? products;

    private NoiseDeterminants(Raster shape, double shrinkage)
    {
        (repeats, words, this.shrinkage) = (shape.Repeats, shape.Words, shrinkage);
        matrices = new LaneMatrices(Math.Min(shape.Units, repeats));
        bits = new ulong[(shape.Units + 1) * words * Lanes];
        counts = new double[(shape.Units + 1) * Lanes];
        scales = new double[counts.Length];
        (byCount, places) = (new int[shape.Units], new int[repeats + 1]);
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
        workers.For(
            chunks,
            () => new NoiseDeterminants(raster, shrinkage),
            (chunk, scratch) =>
            {
                var end = Math.Min(raster.Bins, (chunk + 1) * BinsPerChunk);
                for (var bin = chunk * BinsPerChunk; bin < end; bin += Lanes)
                {
                    scratch.Evaluate(raster, bin, terms.AsSpan(bin, Math.Min(Lanes, raster.Bins - bin)));
                }
            }
        );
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
            double n = varying[lane],
                kept = (1 - shrinkage) * (1 - shrinkage);
            var (gaussian, ofPairs) = (n > size ? double.NaN : halfLogs[lane], squares[lane]);
            if (byRepeat)
            {
                gaussian = halfLogs[lane] + 0.5 * (n - repeats) * Math.Log(shrinkage);
                ofPairs = (squares[lane] - n * kept) / 2;
            }

            var whenShuffled = kept * n * (n - 1) / 2 / (repeats - 1);
            terms[lane] = new(gaussian, ofPairs - whenShuffled);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Gather(Raster raster, int firstBin, int bins)
    {
        Array.Clear(scales);
        Array.Clear(varying);
        var most = 0;
        fixed (
            ulong* all = raster.Bits,
                gathered = bits
        )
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
        fixed (
            double* c = counts,
                s = scales
        )
        {
            for (var i = 0; i < size; i++)
            {
                var row = matrices.Row(i);
                var own = x + i * length * Lanes;
                Vector<double> mean = Vector.Load(c + i * Lanes) / repeats,
                    scale = Vector.Load(s + i * Lanes);
                var other = x;
                for (nint j = 0; j < i; j++, other += length * Lanes)
                {
                    var both = BitVectors.CountPerLane(Vector.Load(own) & Vector.Load(other));
                    for (nint w = 1; w < length; w++)
                    {
                        both += BitVectors.CountPerLane(Vector.Load(own + w * Lanes) & Vector.Load(other + w * Lanes));
                    }

                    var covariance = BitVectors.ToDouble(both) - mean * Vector.Load(c + j * Lanes);
                    var rho = covariance * (scale * Vector.Load(s + j * Lanes));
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
        products ??= new(repeats);
        for (var lane = 0; lane < Lanes; lane++)
        {
            foreach (var i in SortByCount(lane))
            {
                var (count, scale) = (counts[i * Lanes + lane], scales[i * Lanes + lane]);
                products.Add(bits.AsSpan(i * words * Lanes + lane), Lanes, count, scale * scale);
            }

            products.MoveTo(matrices, lane);
        }

        Vector<double> across = default,
            diagonal = default;
        for (var r = 0; r < repeats; r++)
        {
            var row = matrices.Row(r);
            for (nint q = 0; q < r; q++)
            {
                across += row[q] * row[q];
            }

            diagonal += row[r] * row[r];
            row[r] += new Vector<double>(shrinkage);
        }

        return across * 2 + diagonal;
    }

    // Units with the same count take the same branches, which the processor then predicts.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ReadOnlySpan<int> SortByCount(int lane)
    {
        Array.Clear(places);
        for (var i = 0; i < varying[lane]; i++)
        {
            places[(int)counts[i * Lanes + lane] + 1]++;
        }

        for (var count = 1; count < repeats; count++)
        {
            places[count] += places[count - 1];
        }

        for (var i = 0; i < varying[lane]; i++)
        {
            byCount[places[(int)counts[i * Lanes + lane]]++] = i;
        }

        return byCount.AsSpan(0, varying[lane]);
    }
}
