using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Benchmarks.Speed;

/// <summary>The hot kernels on one core, against what that core can do at all.</summary>
internal static class Peaks
{
    // As a decoder of 256 units meets them.
    private const int Rows = 273,
        Columns = 1000,
        RowsPerTrial = 36;

    public static void Print()
    {
        const int Steps = 100_000,
            Large = 1024,
            Small = 64;

        var (matrix, row, random) = (new FloatRows(Rows, Columns), new FloatRows(1, Columns), new Random(1));
        var (weights, results) = (new float[RowsPerTrial], new float[Rows]);
        int[][] picked =
        [
            .. Enumerable.Range(0, 64).Select(_ => random.GetItems<int>([.. Enumerable.Range(0, Rows)], RowsPerTrial)),
        ];
        var (workers, lanes, triangle) = (new Workers(new(1)), Identities(Small), new Triangle(Large));
        var (bytes, multiplyAdds) = ((double)matrix.All.Length * sizeof(float), 12.0 * Steps * Vector<double>.Count);
        (double, Action) reading = (bytes, () => Read(matrix.All)),
            multiplying = (multiplyAdds, () => Multiply(Steps));

        Markdown.Header("Kernel", "Counted", "Billions a second", "Peak", "Share");
        Row(
            "Sums of rows",
            "bytes",
            reading,
            (bytes / Rows * RowsPerTrial * picked.Length, () =>
                Array.ForEach(picked, rows => matrix.AddRows(row[0], weights, rows))
            )
        );
        Row("Dot products of rows", "bytes", reading, (bytes, () => matrix.Dots(row[0], results)));
        Row("Joint firings", "bytes", reading, JointFirings());
        Row(
            $"Determinants of {Small} rows",
            "multiply-adds",
            multiplying,
            (Math.Pow(Small, 3) / 6 * Vector<double>.Count, () => lanes.HalfLogDeterminants(Small))
        );
        Row(
            $"A determinant of {Large} rows",
            "multiply-adds",
            multiplying,
            (Math.Pow(Large, 3) / 6, () => Factorise(triangle, workers))
        );
    }

    // The best of many short turns each, since other work on the machine only ever slows one.
    private static void Row(
        string name,
        string counted,
        (double Work, Action Run) peak,
        (double Work, Action Run) kernel
    )
    {
        static double Rate((double Work, Action Run) of)
        {
            var watch = Stopwatch.StartNew();
            of.Run();
            return of.Work / watch.Elapsed.TotalSeconds / 1e9;
        }

        var turns = Enumerable
            .Range(0, 200)
            .Select(_ => (Peak: Math.Max(Rate(peak), Rate(peak)), Own: Math.Max(Rate(kernel), Rate(kernel))))
            .ToArray();
        var (most, own) = (turns.Max(turn => turn.Peak), turns.Max(turn => turn.Own));
        Markdown.Row(name, counted, $"{own:0.0}", $"{most:0.0}", $"{own / most:0%}");
    }

    // They are their own factors, so they can be factorised again and again.
    private static unsafe LaneMatrices Identities(int size)
    {
        var matrices = new LaneMatrices(size);
        for (var i = 0; i < size; i++)
        {
            matrices.Row(i)[i] = Vector<double>.One;
        }

        return matrices;
    }

    // As a bin of 512 units and 2,880 repeats has them. Each set bit reads one row of the table for each group.
    private static (double Bytes, Action Run) JointFirings()
    {
        const int Units = 512,
            Repeats = 2880;

        var raster = SpeedCommand.Sample(Units, bins: 1, Repeats);
        var (counter, counts) = (new Coincidences(Units, raster.Words), new Triangle(Units));
        int[] all = [.. Enumerable.Range(0, Units)];
        var rows = all.Sum(unit => raster.Count(0, unit) * (unit / Coincidences.Group + 1.0));
        return (rows * Coincidences.Group / 2, () => counter.Count(raster.Bits, raster.Words, all, counts));
    }

    private static void Factorise(Triangle matrix, Workers workers)
    {
        Array.Clear(matrix.Values);
        for (var i = 0; i < matrix.Size; i++)
        {
            matrix.Row(i)[i] = 1;
        }

        if (workers.Run(() => Cholesky.HalfLogDeterminant(matrix, workers)) != 0)
        {
            throw new InvalidOperationException("The determinant is wrong, so its time means nothing.");
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static Vector<float> Read(Span<float> values)
    {
        var vectors = FloatRows.Vectors(values);
        var any = Vector<float>.Zero;
        for (; vectors.Length >= 4; vectors = vectors[4..])
        {
            any |= vectors[0] | vectors[1] | (vectors[2] | vectors[3]);
        }

        return any;
    }

    // Twelve sums that do not wait for each other.
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static Vector<double> Multiply(int steps)
    {
        var x = new Vector<double>(steps);
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static Vector<double> Step(Vector<double> x, Vector<double> sum) => Vector.MultiplyAddEstimate(x, x, sum);
        var (a, b, c, d, e, f) = (x, x * 2, x * 3, x * 4, x * 5, x * 6);
        var (g, h, i, j, k, l) = (-a, -b, -c, -d, -e, -f);
        for (var step = 0; step < steps; step++)
        {
            (a, b, c, d, e, f) = (Step(x, a), Step(x, b), Step(x, c), Step(x, d), Step(x, e), Step(x, f));
            (g, h, i, j, k, l) = (Step(x, g), Step(x, h), Step(x, i), Step(x, j), Step(x, k), Step(x, l));
        }

        return a + b + c + d + e + f + g + h + i + j + k + l;
    }
}
