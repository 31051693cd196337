using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Estimators.Numerics;
using static NoiseSynergy.Estimators.Decoding.DecoderSettings;

namespace NoiseSynergy.Estimators.Decoding;

/// <summary>Every fifth repeat, and the others to learn from. Any drift is then on both sides.</summary>
internal sealed class Split
{
    /// <param name="all">Every repeat.</param>
    /// <param name="number">Which fifth to hold out.</param>
    /// <param name="fanoFactors">For counts. Null for those of the training repeats.</param>
    /// <param name="workers">Where to compute.</param>
    public Split(Responses all, int number, float[]? fanoFactors, Workers workers)
    {
        (Number, Responses) = (number, all.SelectRepeats(repeat => repeat % Folds != number));
        Training = new(Responses, fanoFactors);
        HeldOut = new(all.SelectRepeats(repeat => repeat % Folds == number), Training.FanoFactors);
        Noise = new(Training, Responses, workers);
    }

    public int Number { get; }

    /// <summary>Those of <see cref="Training"/>.</summary>
    public Responses Responses { get; }

    public Trials Training { get; }

    public Trials HeldOut { get; }

    /// <summary>Of <see cref="Training"/>.</summary>
    public NoiseStructure Noise { get; }
}
