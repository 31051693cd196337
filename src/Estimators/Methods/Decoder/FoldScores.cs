namespace NoiseSynergy.Estimators.Decoding;

/// <summary>Each trial's score in one fold, in nats.</summary>
/// <param name="Trials">What was scored.</param>
/// <param name="HoldsOut">The repeats that the correlations were not learnt from.</param>
/// <param name="Independent">By the decoder of independent units, which learns nothing.</param>
/// <param name="Pooled">By the decoder that allows for correlations.</param>
internal sealed record FoldScores(Trials Trials, Func<int, bool> HoldsOut, float[] Independent, float[] Pooled)
{
    /// <summary>The two that gave the scores.</summary>
    public required (Network Independent, IDecoder Pooled) Decoders { get; init; }

    /// <summary>The pool kept some of the <see cref="NoiseCorrection"/>.</summary>
    public bool IsCorrected { get; init; }

    /// <summary>
    /// That of a mean over all repeats, from those on one side of the fold: the two sides differ by more than chance.
    /// </summary>
    public double Variance(Func<int, double> ofTrial) =>
        Trials.Mean((trial, _) => ofTrial(trial), LearnsFrom).Variance
        * (DecoderSettings.Folds - 1)
        / DecoderSettings.Folds;

    /// <summary>
    /// What endless repeats would give. For the best shrinkage, which pooling finds, that is halfway between the
    /// scores on the repeats that were learnt from and on the others.
    /// </summary>
    public FoldValue Value()
    {
        // The independent decoder treats both sides alike, so it shows how far they differ by luck.
        var slope = Trials.Slope(Pooled, Independent);
        double Rest(int trial) => Pooled[trial] - slope * Independent[trial];
        var seen = Trials.Mean((trial, _) => Rest(trial), LearnsFrom).Mean;
        var unseen = Trials.Mean((trial, _) => Rest(trial), HoldsOut).Mean;
        var independent = Trials.Mean(Independent).Mean;
        return new(slope * independent + (seen + unseen) / 2, independent, seen - unseen);
    }

    private bool LearnsFrom(int repeat) => !HoldsOut(repeat);
}

/// <summary>The mean score of one fold or several, in nats.</summary>
/// <param name="Value">Allowing for correlations.</param>
/// <param name="Independent">Without.</param>
/// <param name="Overfit">How much more the repeats that were learnt from score than the others.</param>
internal readonly record struct FoldValue(double Value, double Independent, double Overfit)
{
    public double Gain => Value - Independent;

    public static FoldValue Of(IReadOnlyList<FoldScores> folds)
    {
        FoldValue[] each = [.. folds.Select(fold => fold.Value())];
        return new(
            each.Average(fold => fold.Value),
            each.Average(fold => fold.Independent),
            each.Average(fold => fold.Overfit)
        );
    }
}
