using System.Numerics;
using System.Runtime.CompilerServices;
using NoiseSynergy.Estimators.Numerics;
using static NoiseSynergy.Estimators.Decoding.DecoderSettings;

namespace NoiseSynergy.Estimators.Decoding;

/// <summary>
/// The regression of one unit on its parents. Every bin has a free intercept, so that units which the stimulus drives
/// together do not pass for coupled. Its rows run over <see cref="Trials.Layers"/>, and serve one unit after
/// another.
/// </summary>
internal sealed class ParentRegression
{
    // Single precision rounds a smaller variance of 0 or 1 to nothing.
    private const float Rounding = 1e-7f;

    private readonly Trials trials;
    private readonly (int Cell, float Size)[][] spikes;
    private readonly (int Cell, int Bin, int Length)[] layers;

    // [parent][cell]: its regressor. [parent][bin]: the sum of that times the variances.
    private readonly FloatRows inputs;
    private readonly FloatRows centres;

    // For each cell. The first is 1 where there is a trial.
    private readonly float[] shown,
        drive,
        means,
        variances,
        weighted;

    // For each bin: its intercept, the spikes that it should give and does give, and their variance.
    private readonly float[] intercepts,
        wanted,
        expected,
        precision;
    private int[] loaded = [];

    public ParentRegression(Trials trials, (int Cell, float Size)[][] spikes)
    {
        (this.trials, this.spikes, layers) = (trials, spikes, trials.Layers());
        shown =
        [
            .. layers.SelectMany(
                (layer, repeat) =>
                    Enumerable
                        .Range(layer.Bin, layer.Length)
                        .Select(bin => bin < trials.Bins && repeat < trials.Repeats(bin) ? 1f : 0)
            ),
        ];
        (inputs, centres) = (new(MostParents, shown.Length), new(MostParents, trials.Bins));
        (drive, means, variances, weighted) = ([.. shown], [.. shown], [.. shown], [.. shown]);
        (intercepts, wanted, expected, precision) = (
            [.. centres[0]],
            [.. centres[0]],
            [.. centres[0]],
            [.. centres[0]]
        );
    }

    /// <summary>Those of the candidates that stand out when all are fitted together, with their couplings.</summary>
    public (int Unit, float Weight)[] Fit(int unit, int[] candidates)
    {
        var (parents, sigmas) = Regress(unit, Array.ConvertAll(candidates, parent => (parent, 0f)));
        int[] direct = [.. Enumerable.Range(0, parents.Length).Where(p => sigmas[p] >= DirectSigmas)];
        return direct.Length == parents.Length
            ? parents
            : Regress(unit, Array.ConvertAll(direct, p => parents[p])).Parents;
    }

    private ((int Unit, float Weight)[] Parents, double[] Sigmas) Regress(int unit, (int Unit, float Weight)[] parents)
    {
        var (change, squares) = (new GaussianBelief(parents.Length), new double[GaussianBelief.At(parents.Length, 0)]);
        var longest = double.PositiveInfinity;
        for (var step = 0; step < MostNewtonSteps && parents.Length > 0 && longest > ShortestStep; step++)
        {
            var (slope, curvature) = Derivatives(unit, parents, fresh: step == 0);
            change.Solve(curvature, slope, squares);
            longest = change.Mean.Max(Math.Abs);
            var taken = Array.ConvertAll(change.Mean, each =>
                (float)(each * LongestStep / Math.Max(LongestStep, longest))
            );
            parents = [.. parents.Zip(taken, (parent, more) => (parent.Unit, parent.Weight + more))];
            MoveIntercepts(taken);
        }

        return (parents, [.. parents.Select((parent, p) => Math.Abs(parent.Weight) / change.Error(p))]);
    }

    /// <summary>
    /// Of the log-likelihood with the intercepts profiled out, and the couplings' prior. The curvature is packed.
    /// Unless it is fresh, it starts from the intercepts of the last call.
    /// </summary>
    public (double[] Slope, double[] Curvature) Derivatives(int unit, (int Unit, float Weight)[] parents, bool fresh)
    {
        Load(unit, parents, fresh);
        var (slope, curvature) = (new double[parents.Length], new double[GaussianBelief.At(parents.Length, 0)]);
        Span<float> sums = stackalloc float[parents.Length],
            perBin = new float[centres.Stride];
        Predict();
        for (var a = 0; a < parents.Length; a++)
        {
            FloatRows.Multiply(weighted, variances, inputs[a]);
            SumRepeats(weighted, centres[a]);
            inputs.Dots(weighted, sums[..(a + 1)]);
            slope[a] = -FloatRows.Dot(means, inputs[a]) - CouplingPrecision * parents[a].Weight;
            foreach (var (cell, size) in spikes[unit])
            {
                slope[a] += size * inputs[a][cell];
            }

            var counts = trials.Counts[unit];
            for (var bin = 0; bin < trials.Bins; bin++)
            {
                perBin[bin] = centres[a][bin] / precision[bin];
                slope[a] -= perBin[bin] * (counts[bin] - expected[bin]);
            }

            for (var b = 0; b <= a; b++)
            {
                curvature[GaussianBelief.At(a, b)] =
                    sums[b] - FloatRows.Dot(perBin, centres[b]) + (a == b ? CouplingPrecision : 0);
            }
        }

        return (slope, curvature);
    }

    /// <summary>
    /// Gives each bin the offset and the number of alike trials whose likelihood has the slope and the curvature of the
    /// real ones, at the best intercept.
    /// </summary>
    public void Expose(int unit, (int Unit, float Weight)[] parents, RateEvidence evidence)
    {
        if (parents.Length == 0)
        {
            return;
        }

        Load(unit, parents, fresh: true);
        Predict();
        for (var bin = 0; bin < trials.Bins; bin++)
        {
            var (mean, counts) = (expected[bin] / trials.Repeats(bin), trials.Law.IsPoisson);
            var rate = counts ? mean : Math.Min(Math.Max(mean, 1 - precision[bin] / expected[bin]), 1 - Rounding);
            evidence.Repeats[unit][bin] = Math.Max(expected[bin] / rate, counts ? 0 : trials.Counts[unit][bin]);
            evidence.Offsets[unit][bin] = trials.Law.LogOdds(new(rate))[0] - intercepts[bin];
        }
    }

    private void Load(int unit, (int Unit, float Weight)[] parents, bool fresh)
    {
        int[] units = [.. parents.Select(parent => parent.Unit)];
        if (!units.SequenceEqual(loaded))
        {
            Fill(loaded, _ => 0);
            Fill(loaded = units, Couplings.Regressor);
        }

        Array.Clear(drive);
        inputs.AddRows(drive, Array.ConvertAll(parents, parent => parent.Weight));
        for (var bin = 0; fresh && bin < trials.Bins; bin++)
        {
            var padded = trials.Repeats(bin) + (trials.Law.IsPoisson ? 0 : 2 * PseudoCount);
            var rate = (trials.Counts[unit][bin] + PseudoCount) / padded;
            (wanted[bin], intercepts[bin]) = (
                rate * trials.Repeats(bin),
                MathF.Log(trials.Law.IsPoisson ? rate : rate / (1 - rate))
            );
        }

        if (fresh && parents.Any(parent => parent.Weight != 0))
        {
            var step = 0;
            do
            {
                Predict();
            } while (MoveIntercepts([]) > ShortestStep && ++step < MostNewtonSteps);
        }
    }

    private void Fill(int[] units, Func<float, float> value)
    {
        foreach (var (p, parent) in units.Index())
        {
            var row = inputs[p];
            foreach (var (cell, size) in spikes[parent])
            {
                row[cell] = value(size);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Predict()
    {
        var law = trials.Law;
        foreach (var (cell, bin, length) in layers)
        {
            Span<Vector<float>> field = FloatRows.Vectors(intercepts.AsSpan(bin, length)),
                driven = FloatRows.Vectors(drive.AsSpan(cell)),
                exists = FloatRows.Vectors(shown.AsSpan(cell)),
                mean = FloatRows.Vectors(means.AsSpan(cell)),
                variance = FloatRows.Vectors(variances.AsSpan(cell));
            for (var v = 0; v < field.Length; v++)
            {
                mean[v] = exists[v] * law.Rate(FiringLaw.Limit(field[v] + driven[v]));
                variance[v] = law.Variance(mean[v]);
            }
        }

        SumRepeats(means, expected);
        SumRepeats(variances, precision);
        foreach (ref var vector in FloatRows.Vectors(precision))
        {
            vector = Vector.Max(vector, new(Rounding));
        }
    }

    private void SumRepeats(float[] cells, Span<float> sums)
    {
        sums.Clear();
        foreach (var (cell, bin, length) in layers)
        {
            FloatRows.AddScaled(sums.Slice(bin, length), 1, cells.AsSpan(cell));
        }
    }

    // Newton's step for ln of the expected count, which is exact where spikes are rare. Returns the longest.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private float MoveIntercepts(float[] changeOfCouplings)
    {
        var (followed, longest) = (new float[centres.Stride], 0f);
        centres.AddRows(followed, changeOfCouplings);
        for (var bin = 0; bin < trials.Bins; bin++)
        {
            var step = (expected[bin] * MathF.Log(wanted[bin] / expected[bin]) - followed[bin]) / precision[bin];
            intercepts[bin] += Math.Clamp(step, -2 * (float)LongestStep, 2 * (float)LongestStep);
            longest = Math.Max(longest, Math.Abs(step));
        }

        return longest;
    }
}
