using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators.Decoding;

/// <summary>One decoder, which learns from all repeats but every fifth, so that any drift is on both sides.</summary>
/// <remarks>A fold whose number is <see cref="Count"/> holds nothing out.</remarks>
internal sealed class Fold(Trials trials, Templates templates, NoiseStructure noise, int number, Workers workers)
{
    public const int Count = 5;

    // With fewer trials in a batch, steps are mostly noise.
    private const int LeastBatch = 256;

    // For each allowance. Twice as many gained under 0.01 bit where that was tried.
    private static readonly int[] Steps = [0, 80, 160, 120];

    private const int StepsBetweenCheckpoints = 8;

    private readonly StimulusDecoder decoder = new(templates, noise, number);
    private SplitMix random = new(number, trials.Bins, Count);

    public Trials Trials => trials;

    public Allowance Allowance => decoder.Allowance;

    /// <summary>Each trial's score in nats, for each allowance so far that was scored.</summary>
    public Dictionary<Allowance, float[]> Scores { get; } = [];

    public bool HoldsOut(int repeat) => repeat % Count == number;

    public bool LearnsFrom(int repeat) => !HoldsOut(repeat);

    /// <summary>Learns every allowance up to this one, and scores all trials before and after each.</summary>
    public Fold ScoreUpTo(Allowance allowance)
    {
        if (Scores.Count == 0)
        {
            Scores[Allowance] = Score(trials);
        }

        while (Allowance < allowance)
        {
            Advance();
            Scores[Allowance] = Score(trials);
        }

        return this;
    }

    public void Use(Templates others) => decoder.Use(others);

    public Fold LearnUpTo(Allowance allowance)
    {
        while (Allowance < allowance)
        {
            Advance();
        }

        return this;
    }

    /// <summary>Each trial's score, in nats.</summary>
    public float[] Score(Trials shown)
    {
        const int BinsBetweenCheckpoints = 64;
        var scores = new float[shown.Count];
        for (var bin = 0; bin < shown.Bins; bin++)
        {
            for (var trial = shown.Index(bin, 0); trial < shown.Index(bin + 1, 0); trial++)
            {
                scores[trial] = decoder.Score(shown[trial], bin);
            }

            if (bin % BinsBetweenCheckpoints == 0)
            {
                workers.Checkpoint();
            }
        }

        return scores;
    }

    private void Advance()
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
