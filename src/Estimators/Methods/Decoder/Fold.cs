using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators.Decoding;

/// <summary>
/// Decoders that learn from all repeats but every fifth, so that any drift is on both sides. One whose number is
/// <see cref="Count"/> holds nothing out.
/// </summary>
internal sealed class Fold(Trials trials, Templates templates, NoiseStructure noise, int number, Workers workers)
{
    public const int Count = 5;

    // With fewer trials in a batch, steps are mostly noise.
    private const int LeastBatch = 256;

    // For each allowance. Twice as many gained under 0.01 bit where that was tried.
    private static readonly int[] Steps = [0, 80, 160, 120];

    private const int StepsBetweenCheckpoints = 8;

    private SplitMix random = new(number, trials.Bins, Count);

    public bool HoldsOut(int repeat) => repeat % Count == number;

    /// <summary>Learns each allowance in turn, and tells <paramref name="learnt"/> of each.</summary>
    public StimulusDecoder LearnUpTo(Allowance allowance, Action<RowDecoder>? learnt = null)
    {
        var decoder = new StimulusDecoder(templates, noise, number);
        while (decoder.Allowance < allowance)
        {
            Advance(decoder);
            learnt?.Invoke(decoder.Current);
        }

        return decoder;
    }

    /// <summary>Pools the decoders up to an allowance. The last brings that of hidden states too.</summary>
    public FoldScores Score(Allowance richest, bool shuffled = false)
    {
        var plain = RowDecoder.Independent(templates);
        List<IDecoder> members = [plain];
        HiddenStates? states = null;
        float[] independent = [];
        workers.Invoke(
            () => LearnUpTo(richest, decoder => members.Add(decoder.Copy())),
            () =>
                states =
                    richest == Allowance.ChangingNoise
                        ? HiddenStates.Fit(trials, templates, noise, number, HoldsOut, workers)
                        : null,
            () =>
                independent = shuffled
                    ? PooledDecoder.ScoresOfIndependent(plain, trials, workers)
                    : plain.Scores(trials, workers)
        );
        var pool = new PooledDecoder(states is null ? members : [.. members, states], trials, HoldsOut, workers);
        var pooled = pool.Scores(trials, workers);

        // The plain decoder is one of the pool's choices, and fitting a share costs about a nat over the held-out
        // trials. Shares that lose more than that were not fitted: those trials were too few, or too easy, to fix them.
        var costOfShares = (double)pool.Shares.Count * Count / trials.Count;
        return trials.Mean(pooled).Mean < trials.Mean(independent).Mean - costOfShares
            ? new(trials, HoldsOut, independent, independent, [1, 0]) { Decoders = (plain, plain) }
            : new(trials, HoldsOut, independent, pooled, pool.Shares) { Decoders = (plain, pool) };
    }

    private void Advance(StimulusDecoder decoder)
    {
        var steps = Steps[(int)++decoder.Allowance];
        var perBin = (Math.Min(LeastBatch, trials.Count) + trials.Bins - 1) / trials.Bins;
        var batch = new (int Bin, int Trial)[perBin * trials.Bins];
        var share = batch.Length / (trials.Count * (1 - 1f / Count));

        // Each bin goes through its repeats in turn, from a random start.
        int[] next = [.. Enumerable.Range(0, trials.Bins).Select(bin => random.Next(trials.Repeats(bin)))];
        for (var step = 0; step < steps; step++)
        {
            for (var i = 0; i < batch.Length; i++)
            {
                var bin = i % trials.Bins;
                do
                {
                    next[bin] = (next[bin] + 1) % trials.Repeats(bin);
                } while (HoldsOut(next[bin]));

                batch[i] = (bin, trials.Index(bin, next[bin]));
            }

            decoder.Learn(trials, batch, 1 - (float)step / steps, share);
            if (step % StepsBetweenCheckpoints == 0)
            {
                workers.Checkpoint();
            }
        }
    }
}
