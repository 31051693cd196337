using System.Numerics;
using System.Runtime.CompilerServices;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators.Decoding;

/// <summary>How much a decoder allows for. Each level adds to the one before.</summary>
internal enum Allowance
{
    /// <summary>Units are independent given the stimulus.</summary>
    None,

    /// <summary>Coupled pairs, and an overall confidence.</summary>
    Pairs,

    /// <summary>Noise that many units share.</summary>
    SharedNoise,

    /// <summary>Correlations that are different in every bin.</summary>
    ChangingNoise,
}

/// <summary>
/// Starts as the exact decoder of independent units, and learns to allow for their correlations. One thread at a time.
/// </summary>
internal sealed class StimulusDecoder
{
    /// <summary>The numbers of the code for which every bin has a weight of its own.</summary>
    public const int OwnWeights = 4;

    private const int TrialsPerChunk = 32;

    private readonly NoiseStructure noise;
    private readonly ResponseCode code;
    private readonly int units;
    private readonly int bins;

    // Each prior is about as wide as the values that its weights are seen to need, and each rate reaches them in a
    // stage.
    private readonly Weights confidence = new(1, 1, rate: 0.06f);
    private readonly Weights couplings;
    private readonly Weights offsets;
    private readonly Weights readout = new(ResponseCode.Size, Templates.FeatureCount, rate: 0.02f, priorPrecision: 4);
    private readonly Weights own;

    // Those of a RowDecoder.
    private readonly FloatRows rows;
    private readonly FloatRows gradient;
    private readonly int[] codeRows;
    private readonly FloatRows errors;
    private readonly FloatRows layers = new(TrialsPerChunk, ResponseCode.Width);
    private Templates templates;
    private readonly int[] picked = new int[TrialsPerChunk];
    private readonly float[] weights = new float[TrialsPerChunk];

    // For each unit, the trials of the chunk in which it fired, and its responses in them.
    private readonly uint[] firedIn;
    private readonly float[] sizes;

    public StimulusDecoder(Templates templates, NoiseStructure noise, int seed)
    {
        (this.templates, this.noise) = (templates, noise);
        (units, bins) = (templates.LogOdds.Rows, templates.LogOdds.Columns);
        code = new(noise, templates, new(seed));
        couplings = new(
            units,
            Math.Max(1, noise.Partners.Max(partners => partners.Length)),
            rate: 0.1f,
            priorPrecision: 0.3f
        );
        offsets = new(1, bins, rate: 0.03f, priorPrecision: 1);
        own = new(OwnWeights, bins, rate: 0.04f, priorPrecision: 4);
        (rows, gradient) = (new(BiasRow + 1, bins), new(BiasRow + 1, bins));
        errors = new(TrialsPerChunk, bins);
        codeRows = [.. Enumerable.Range(units, ResponseCode.Size)];
        (firedIn, sizes) = (new uint[units], new float[units * TrialsPerChunk]);
        Prepare();
    }

    public Allowance Allowance { get; set; }

    /// <summary>It changes with further learning.</summary>
    public RowDecoder Current => new(rows, CodeSize > 0 ? [code] : []);

    private int BiasRow => units + ResponseCode.Size;

    private int CodeSize => Allowance >= Allowance.SharedNoise ? ResponseCode.Size : 0;

    /// <summary>Keeps what it has learnt, for other templates with the same features.</summary>
    public void Use(Templates others)
    {
        templates = others;
        Prepare();
    }

    /// <summary>One step towards a higher score on a batch, which should show every bin equally often.</summary>
    public void Learn(Trials trials, (int Bin, int Trial)[] batch, float pace, float batchShare)
    {
        gradient.All.Clear();
        trials.Alike.Sort(batch);
        ReadOnlySpan<(int, int)> left = batch;
        while (!left.IsEmpty)
        {
            AddGradient(trials, ref left);
        }

        StepPairs(pace, batchShare);
        if (Allowance >= Allowance.SharedNoise)
        {
            StepCode(pace, batchShare);
        }

        Prepare();
    }

    // Takes a chunk off the batch. Trials that are alike share a slot.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddGradient(Trials trials, ref ReadOnlySpan<(int Bin, int Trial)> batch)
    {
        var decoder = Current;
        Span<float> atCode = stackalloc float[ResponseCode.Size];
        var used = 0;
        while (used < TrialsPerChunk && !batch.IsEmpty)
        {
            var slot = used++;
            var alike = trials.Alike.Take(ref batch);
            var fired = trials[alike[0].Trial];
            var error = errors[slot];
            decoder.LogOdds(fired, error, layers[slot]);
            FloatRows.Scale(error, alike.Length / Scoring.Exponentiate(error, bins));
            foreach (var (bin, _) in alike)
            {
                error[bin] -= 1;
            }

            for (var i = 0; i < fired.Length; i++)
            {
                ref var slots = ref firedIn[fired.Units[i]];
                sizes[fired.Units[i] * TrialsPerChunk + BitOperations.PopCount(slots)] = fired.Sizes[i];
                slots |= 1u << slot;
            }

            if (CodeSize > 0)
            {
                rows.Dots(error, atCode, codeRows);
                code.Backward(fired, layers[slot], atCode);
            }
        }

        var ofSlots = weights.AsSpan(0, used);
        ofSlots.Fill(1);
        errors.AddRows(gradient[BiasRow], ofSlots);
        for (var unit = 0; unit < units; unit++)
        {
            var count = 0;
            for (; firedIn[unit] != 0; firedIn[unit] &= firedIn[unit] - 1)
            {
                picked[count++] = BitOperations.TrailingZeroCount(firedIn[unit]);
            }

            if (count > 0)
            {
                errors.AddRows(gradient[unit], sizes.AsSpan(unit * TrialsPerChunk, count), picked.AsSpan(0, count));
            }
        }

        for (var k = 0; k < CodeSize; k++)
        {
            for (var slot = 0; slot < used; slot++)
            {
                ofSlots[slot] = layers[slot][k];
            }

            errors.AddRows(gradient[units + k], ofSlots);
        }
    }

    // A spike says less about a bin in which the unit's partners fire, since they may have caused it. To second order,
    // each such change of a unit's row moves the bias by that change times the rate halfway between the bin's and the
    // mean.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Prepare()
    {
        var trust = MathF.Exp(confidence.Values[0][0]);
        rows.All.Clear();
        var bias = rows[BiasRow];
        offsets.Values[0].CopyTo(bias);
        FloatRows.AddScaled(bias, trust, templates.Silence);
        for (var unit = 0; unit < units; unit++)
        {
            if (noise.Partners[unit] is [_, ..] partners)
            {
                for (var p = 0; p < partners.Length; p++)
                {
                    weights[p] = couplings.Values[unit][p] / (noise.Spreads[unit] * noise.Spreads[partners[p]]);
                }

                templates.Rates.AddRows(rows[unit], weights.AsSpan(0, partners.Length), partners);
                SubtractTimesHalfwayRate(bias, rows[unit], unit);
            }

            FloatRows.AddScaled(rows[unit], trust, templates.LogOdds[unit]);
        }

        for (var k = 0; k < ResponseCode.Size; k++)
        {
            templates.Features.AddRows(rows[units + k], readout.Values[k][..templates.Features.Rows]);
            if (k < OwnWeights)
            {
                FloatRows.AddScaled(rows[units + k], 1, own.Values[k]);
            }
        }

        code.Prepare();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SubtractTimesHalfwayRate(Span<float> target, Span<float> source, int unit)
    {
        Span<Vector<float>> y = FloatRows.Vectors(target),
            x = FloatRows.Vectors(source);
        var rates = FloatRows.Vectors(templates.Rates[unit]);
        var mean = new Vector<float>(templates.MeanRates[unit]);
        for (var v = 0; v < y.Length; v++)
        {
            y[v] -= x[v] * (mean + rates[v] * 0.5f);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void StepPairs(float pace, float batchShare)
    {
        var atBias = gradient[BiasRow];
        var atTrust = FloatRows.Dot(atBias, templates.Silence);
        for (var unit = 0; unit < units; unit++)
        {
            atTrust += FloatRows.Dot(gradient[unit], templates.LogOdds[unit]);
            if (noise.Partners[unit] is [_, ..] partners)
            {
                SubtractTimesHalfwayRate(gradient[unit], atBias, unit);
                var slopes = couplings.Gradient[unit][..partners.Length];
                templates.Rates.Dots(gradient[unit], slopes, partners);
                for (var p = 0; p < partners.Length; p++)
                {
                    slopes[p] /= noise.Spreads[unit] * noise.Spreads[partners[p]];
                }
            }
        }

        confidence.Gradient[0][0] = atTrust * MathF.Exp(confidence.Values[0][0]);
        atBias.CopyTo(offsets.Gradient[0]);
        confidence.Step(pace, batchShare);
        couplings.Step(pace, batchShare);
        offsets.Step(pace, batchShare);
    }

    private void StepCode(float pace, float batchShare)
    {
        for (var k = 0; k < ResponseCode.Size; k++)
        {
            templates.Features.Dots(gradient[units + k], readout.Gradient[k][..templates.Features.Rows]);
        }

        readout.Step(pace, batchShare);
        code.Step(pace, batchShare);
        if (Allowance == Allowance.ChangingNoise)
        {
            gradient.All.Slice(units * gradient.Stride, own.Gradient.All.Length).CopyTo(own.Gradient.All);
            own.Step(pace, batchShare);
        }
    }
}
