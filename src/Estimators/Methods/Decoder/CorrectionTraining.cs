using System.Runtime.CompilerServices;
using NoiseSynergy.Estimators.Numerics;
using static NoiseSynergy.Estimators.Decoding.DecoderSettings;

namespace NoiseSynergy.Estimators.Decoding;

/// <summary>
/// Learns the <see cref="NoiseCorrection"/> that raises a network's score the most. A trial is told apart only from the
/// bins of its own random block, which is far quicker and has the same best log-odds.
/// </summary>
internal sealed class CorrectionTraining
{
    private const int TrialsPerChunk = 32;

    /// <summary>The network's log-odds are kept for so many trials, which take up to 64 MB.</summary>
    public const int MostKept = 65_536;

    private readonly Trials trials;
    private readonly BinFeatures features;
    private readonly ResponseCode code;
    private readonly Block[] blocks;
    private readonly Weights confidence = new(1, 1, OfConfidence);
    private readonly Weights readout = new(CodeSize, BinFeatures.Count, OfReadout);
    private readonly FloatRows layers = new(TrialsPerChunk, ResponseCode.Width);

    // Each bin goes through its repeats in turn, from a random start.
    private readonly int[] next;

    public CorrectionTraining(Split split, Network network, BinFeatures features, Parts parts, Workers workers)
    {
        (trials, this.features) = (split.Training, features);
        code = new(split.Noise, features, workers.Random(split.Number));
        var (random, ofBins) = (workers.Random(split.Number, trials.Bins), features.Of(network));
        var count = (trials.Bins + BinsPerBlock - 1) / BinsPerBlock;
        blocks =
        [
            .. from bins in random.Permutation(trials.Bins).Chunk((trials.Bins + count - 1) / count)
            select new Block(bins, trials, network.SelectBins(bins), ofBins.SelectColumns(bins), workers),
        ];
        next = [.. Enumerable.Range(0, trials.Bins).Select(bin => random.Next(trials.Repeats(bin)))];
        Weights =
        [
            .. (parts & Parts.Correction) != 0 ? code.Weights.Append(confidence) : [],
            .. parts.HasFlag(Parts.SharedNoise) ? blocks.Select(block => block.Offsets).Append(readout) : [],
            .. parts.HasFlag(Parts.ChangingNoise) ? blocks.Select(block => block.Own) : [],
        ];
    }

    /// <summary>All that is learnt.</summary>
    public Weights[] Weights { get; }

    private float Confidence => MathF.Exp(confidence.Values[0][0]);

    /// <summary>By Adam, with steps that shrink to nothing.</summary>
    public NoiseCorrection Learn(int steps, Workers workers)
    {
        var repeats = (Math.Min(LeastBatch, trials.Count) + trials.Bins - 1) / trials.Bins;
        for (var step = 0; step < steps && Weights.Length > 0; step++)
        {
            AddGradient(repeats);
            var (pace, share) = (1 - (float)step / steps, (float)repeats * trials.Bins / trials.Count);
            Array.ForEach(Weights, each => each.Step(pace, share));
            workers.Checkpoint();
        }

        code.Prepare();
        var (offsets, own) = (new FloatRows(1, trials.Bins), new FloatRows(OwnWeights, trials.Bins));
        foreach (var block in blocks)
        {
            offsets.SetColumns(block.Bins, block.Offsets.Values);
            own.SetColumns(block.Bins, block.Own.Values);
        }

        return new(Confidence, code, features, readout.Values, offsets, own);
    }

    /// <summary>For the next repeats of every bin. Returns their loss, the sum of −ln q(bin | response).</summary>
    public double AddGradient(int repeats)
    {
        var (loss, atFeatures) = (0.0, new float[readout.Gradient.Stride]);
        code.Prepare();
        foreach (var block in blocks)
        {
            var batch = new (int Bin, int Trial)[repeats * block.Bins.Length];
            for (var i = 0; i < batch.Length; i++)
            {
                var bin = block.Bins[i / repeats];
                batch[i] = (i / repeats, trials.Index(bin, next[bin] = (next[bin] + 1) % trials.Repeats(bin)));
            }

            trials.Alike.Sort(batch);
            block.Gradient.All.Clear();
            block.Rows.All.Clear();
            block.Own.Values.All.CopyTo(block.Rows.All);
            NoiseCorrection.AddReadout(block.Rows, readout.Values, block.Features);
            ReadOnlySpan<(int, int)> left = batch;
            while (!left.IsEmpty)
            {
                loss += AddGradient(block, ref left);
            }

            FloatRows.AddScaled(block.Own.Gradient.All, 1, block.Gradient.All);
            for (var k = 0; k < CodeSize; k++)
            {
                block.Features.Dots(block.Gradient[k], atFeatures.AsSpan(0, BinFeatures.Count));
                FloatRows.AddScaled(readout.Gradient[k], 1, atFeatures);
            }
        }

        code.Finish();
        return loss;
    }

    // Takes a chunk off the batch. Trials that are alike share a slot.
    [MethodImpl(MethodImplOptions.AggressiveOptimization), SkipLocalsInit]
    private double AddGradient(Block block, ref ReadOnlySpan<(int Bin, int Trial)> batch)
    {
        Span<float> atCode = stackalloc float[CodeSize],
            ofSlots = stackalloc float[TrialsPerChunk];
        var (used, loss, trust) = (0, 0.0, Confidence);
        for (; used < TrialsPerChunk && !batch.IsEmpty; used++)
        {
            var alike = trials.Alike.Take(ref batch);
            var fired = trials[alike[0].Trial];
            Span<float> error = block.Errors[used],
                ofNetwork = block.LogOdds(alike[0].Bin, alike[0].Trial);
            code.Forward(fired, layers[used]);
            block.Rows.SumRows(error, block.Offsets.Values[0], layers[used][..CodeSize], default);
            FloatRows.AddScaled(error, trust, ofNetwork);
            FloatRows.Scale(error, alike.Length / Scoring.Exponentiate(error, block.Bins.Length));
            foreach (var (bin, _) in alike)
            {
                loss -= MathF.Log(error[bin] / alike.Length);
            }

            foreach (var (bin, _) in alike)
            {
                error[bin] -= 1;
            }

            confidence.Gradient[0][0] += trust * FloatRows.Dot(error, ofNetwork);
            block.Rows.Dots(error, atCode);
            code.Backward(fired, layers[used], atCode);
        }

        ofSlots.Fill(1);
        block.Errors.AddRows(block.Offsets.Gradient[0], ofSlots[..used]);
        for (var k = 0; k < CodeSize; k++)
        {
            for (var slot = 0; slot < used; slot++)
            {
                ofSlots[slot] = layers[slot][k];
            }

            block.Errors.AddRows(block.Gradient[k], ofSlots[..used]);
        }

        return loss;
    }

    /// <summary>Some bins, with rows that run over them alone.</summary>
    private sealed class Block
    {
        private readonly Trials trials;
        private readonly Network network;

        // [repeat × place of the bin], and one spare row.
        private readonly FloatRows kept;

        public Block(int[] bins, Trials trials, Network network, FloatRows features, Workers workers)
        {
            (Bins, this.trials, this.network, Features) = (bins, trials, network, features);
            (Offsets, Own) = (new(1, bins.Length, OfOffsets), new(OwnWeights, bins.Length, OfOwn));
            (Rows, Gradient) = (new(CodeSize, bins.Length), new(CodeSize, bins.Length));
            Errors = new(TrialsPerChunk, bins.Length);
            var repeats = Math.Min(trials.Count, MostKept) / trials.Bins;
            kept = new(repeats * bins.Length + 1, bins.Length);
            workers.For(bins.Length, place =>
            {
                for (var repeat = 0; repeat < Math.Min(repeats, trials.Repeats(bins[place])); repeat++)
                {
                    network.LogOdds(trials[trials.Index(bins[place], repeat)], kept[repeat * bins.Length + place]);
                }
            });
        }

        public int[] Bins { get; }

        public FloatRows Features { get; }

        public Weights Offsets { get; }

        public Weights Own { get; }

        /// <summary>What the code is multiplied by.</summary>
        public FloatRows Rows { get; }

        public FloatRows Gradient { get; }

        public FloatRows Errors { get; }

        /// <summary>The network's, for a trial of the bin in this place.</summary>
        public Span<float> LogOdds(int place, int trial)
        {
            var row = Math.Min(kept.Rows - 1, (trial - trials.Index(Bins[place], 0)) * Bins.Length + place);
            if (row == kept.Rows - 1)
            {
                network.LogOdds(trials[trial], kept[row]);
            }

            return kept[row];
        }
    }
}
