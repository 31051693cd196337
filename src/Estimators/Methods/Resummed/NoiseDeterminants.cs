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
/// The Gaussian term of the noise entropy, ½ ln |ρⁿ(s)|. Small matrices are taken for as many bins at once as a vector
/// has lanes.
/// </summary>
internal sealed unsafe class NoiseDeterminants
{
    private const int BinsPerChunk = 32;

    // Larger matrices of units leave the cache side by side, and fill the vectors by themselves.
    private const int MostInLanes = 128;

    private static int Lanes => Vector<double>.Count;

    private readonly Raster raster;
    private readonly int repeats;
    private readonly int words;
    private readonly double shrinkage;
    private readonly double[] scaleOfCount;
    private readonly VaryingUnits[] varying;

    // The units in the lanes: [unit][word][lane] and [unit][lane]. Scale 0 pads the shorter lanes.
    private readonly ulong[] bits;
    private readonly double[] counts;
    private readonly double[] scales;
    private LaneMatrices? byUnit;
    private (RepeatProducts Products, LaneMatrices Matrices)? byRepeat;
    private (Coincidences Counter, Triangle Matrix)? alone;

    private NoiseDeterminants(Raster raster, double shrinkage)
    {
        (this.raster, repeats, words, this.shrinkage) = (raster, raster.Repeats, raster.Words, shrinkage);
        varying = [.. Enumerable.Range(0, Lanes).Select(_ => new VaryingUnits(raster))];
        bits = new ulong[Math.Min(LargestByUnit, MostInLanes) * words * Lanes];
        counts = new double[Triangle.Padded(LargestByUnit) * Lanes];
        scales = new double[counts.Length];
        scaleOfCount = new double[repeats + 1];
        for (var c = 1; c < repeats; c++)
        {
            scaleOfCount[c] = Math.Sqrt((1 - shrinkage) * repeats / ((double)c * (repeats - c)));
        }
    }

    private int LargestByUnit => Math.Min(raster.Units, repeats);

    public static BinDeterminant[] Of(Raster raster, double shrinkage, Workers workers)
    {
        var terms = new BinDeterminant[raster.Bins];
        var size = Math.Min(raster.Units, raster.Repeats) > MostInLanes ? Lanes : BinsPerChunk;
        var chunks = (raster.Bins + size - 1) / size;
        workers.For(
            chunks,
            () => new NoiseDeterminants(raster, shrinkage),
            (chunk, scratch) =>
            {
                var end = Math.Min(raster.Bins, (chunk + 1) * size);
                for (var bin = chunk * size; bin < end; bin += Lanes)
                {
                    scratch.Evaluate(bin, terms.AsSpan(bin, Math.Min(Lanes, raster.Bins - bin)), workers);
                }
            }
        );
        return terms;
    }

    private void Evaluate(int firstBin, Span<BinDeterminant> terms, Workers workers)
    {
        var most = 0;
        for (var lane = 0; lane < Lanes; lane++)
        {
            varying[lane].Find(firstBin + Math.Min(lane, terms.Length - 1));
            most = Math.Max(most, varying[lane].Length);
        }

        // ρ = λI + ZZᵀ, where Z has a row for each unit and a column for each repeat. With more units than repeats the
        // smaller λI + ZᵀZ has the same eigenvalues, but for some that equal λ. With no λ it is then singular.
        var (swapped, size) = (most > repeats && shrinkage >= Cholesky.SmallestPivot, Math.Min(most, repeats));
        var inLanes = swapped || size <= MostInLanes;
        var (halfLogs, squares) =
            swapped ? ByRepeat()
            : inLanes ? ByUnit(size)
            : default;
        for (var lane = 0; lane < terms.Length; lane++)
        {
            double n = varying[lane].Length,
                kept = (1 - shrinkage) * (1 - shrinkage);
            var (gaussian, ofPairs) =
                swapped ? (halfLogs[lane] + 0.5 * (n - repeats) * Math.Log(shrinkage), (squares[lane] - n * kept) / 2)
                : n > size ? (double.NaN, double.NaN)
                : inLanes ? (halfLogs[lane], squares[lane])
                : Alone(varying[lane], workers);
            var whenShuffled = kept * n * (n - 1) / 2 / (repeats - 1);
            terms[lane] = new(gaussian, ofPairs - whenShuffled);
        }
    }

    /// <summary>Of one shrunk correlation matrix, with the sum of its squares over pairs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double HalfLog, double Squares) Alone(VaryingUnits units, Workers workers)
    {
        var (counter, matrix) = alone ??= (new(LargestByUnit, words), new(LargestByUnit));
        counter.Count(units.Bits, words, units.Units, matrix);
        Array.Clear(scales);
        var squares = 0.0;
        for (var i = 0; i < units.Length; i++)
        {
            // Until its own row is done, a unit's scale of 0 masks the ends of the rows.
            var row = matrix.Row(i);
            var (mean, scale) = ((double)units.Counts[i] / repeats, scaleOfCount[units.Counts[i]]);
            var own = Vector<double>.Zero;
            for (var j = 0; j < i; j += Lanes)
            {
                var covariance = new Vector<double>(row[j..]) - mean * new Vector<double>(counts, j);
                var rho = covariance * (scale * new Vector<double>(scales, j));
                rho.CopyTo(row[j..]);
                own += rho * rho;
            }

            squares += Vector.Sum(own);
            (row[i], counts[i], scales[i]) = (1, units.Counts[i], scale);
        }

        return (Cholesky.HalfLogDeterminant(matrix, workers, units.Length), squares);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Gather(int size)
    {
        Array.Clear(scales, 0, size * Lanes);
        for (var lane = 0; lane < Lanes; lane++)
        {
            var all = varying[lane].Bits;
            ReadOnlySpan<int> units = varying[lane].Units,
                own = varying[lane].Counts;
            for (var i = 0; i < Math.Min(size, units.Length); i++)
            {
                (counts[i * Lanes + lane], scales[i * Lanes + lane]) = (own[i], scaleOfCount[own[i]]);
                for (var w = 0; w < words; w++)
                {
                    bits[(i * words + w) * Lanes + lane] = all[units[i] * words + w];
                }
            }
        }
    }

    private (Vector<double> HalfLogs, Vector<double> Squares) ByUnit(int size)
    {
        Gather(size);
        var matrices = byUnit ??= new(Math.Min(LargestByUnit, MostInLanes));
        var squares = Correlate(matrices, size);
        return (matrices.HalfLogDeterminants(size), squares);
    }

    /// <summary>Writes the shrunk correlation matrices, and returns the sums of their squares over pairs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Vector<double> Correlate(LaneMatrices matrices, int size)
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
                Vector<double> lessMean = Vector.Load(c + i * Lanes) / -repeats,
                    scale = Vector.Load(s + i * Lanes);
                var (word, j) = (Vector.Load(own), (nint)0);
                for (var other = x; other < own; other += length * Lanes, j += Lanes, row++)
                {
                    var both = BitVectors.CountPerLane(word & Vector.Load(other));
                    for (nint w = Lanes; w < length * Lanes; w += Lanes)
                    {
                        both += BitVectors.CountPerLane(Vector.Load(own + w) & Vector.Load(other + w));
                    }

                    var covariance = Vector.MultiplyAddEstimate(
                        lessMean,
                        Vector.Load(c + j),
                        BitVectors.ToDouble(both)
                    );
                    var rho = covariance * (scale * Vector.Load(s + j));
                    *row = rho;
                    squares += rho * rho;
                }

                *row = Vector<double>.One;
            }
        }

        return squares;
    }

    /// <summary>Of λI + ZᵀZ, with the sum of the squares of all entries of ZᵀZ.</summary>
    private (Vector<double> HalfLogs, Vector<double> Squares) ByRepeat()
    {
        var (products, matrices) = byRepeat ??= (new(repeats, scaleOfCount), new(repeats));
        for (var lane = 0; lane < Lanes; lane++)
        {
            products.Write(varying[lane], matrices, lane);
        }

        var squares = Shrink(matrices);
        return (matrices.HalfLogDeterminants(repeats), squares);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Vector<double> Shrink(LaneMatrices matrices)
    {
        Vector<double> across = default,
            diagonal = default;
        for (var r = 0; r < repeats; r++)
        {
            var row = matrices.Row(r);
            var own = Vector<double>.Zero;
            for (nint q = 0; q < r; q++)
            {
                own += row[q] * row[q];
            }

            across += own;

            diagonal += row[r] * row[r];
            row[r] += new Vector<double>(shrinkage);
        }

        return across * 2 + diagonal;
    }
}
