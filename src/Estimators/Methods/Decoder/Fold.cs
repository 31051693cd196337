using NoiseSynergy.Estimators.Numerics;
using static NoiseSynergy.Estimators.Decoding.DecoderSettings;

namespace NoiseSynergy.Estimators.Decoding;

/// <summary>What is learnt of the noise from one <see cref="Split"/>, for one draw of the rates.</summary>
internal sealed record Fold(NoiseModel Model, NoiseCorrection Correction)
{
    public static (Fold Learnt, FoldScores Scores) Learn(
        Split split,
        Trials all,
        RateModel rates,
        Parts parts,
        Workers workers
    )
    {
        var (model, drawn) = NoiseModel.Fit(split, all, rates, parts, workers);
        var training = new CorrectionTraining(split, drawn.Network, model.Features, parts, workers);
        var fold = new Fold(model, training.Learn(TrainingSteps, workers));
        return (fold, fold.Score(all, drawn, workers));
    }

    public FoldScores Score(Trials trials, Drawn drawn, Workers workers)
    {
        // The pool starts as the mean of the corrected network and the hidden states.
        var share = drawn.States is null ? 1 : 0.5;
        Member[] members =
        [
            .. Correction.Members(drawn.Network, share),
            .. drawn.States is null ? [] : new Member[] { new(drawn.States, share) },
        ];
        bool HoldsOut(int repeat) => repeat % Folds == Model.Draw;
        var pool = new PooledDecoder(members, trials, HoldsOut, workers);
        var independent = drawn.Independent.AsIndependent(trials, workers);
        var (plain, pooled) = (independent.Scores(trials, workers), pool.Scores(trials, workers));

        // Fitting a weight costs about a nat over the held-out trials. Weights that lose more than that against
        // independent units were not fitted: those trials were too few, or too easy, to fix them.
        var cost = Math.Min(MostPoolCost, (double)members.Length * Folds / trials.Count);
        var kept = trials.Mean(pooled).Mean >= trials.Mean(plain).Mean - cost;
        return new(trials, HoldsOut, plain, kept ? pooled : plain)
        {
            Decoders = (drawn.Independent, kept ? pool : independent),
            IsCorrected = kept && pool.Members.Any(member => member.Decoder is not IGenerator),
        };
    }
}
