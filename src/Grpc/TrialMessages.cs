using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Grpc;

/// <summary>To the messages of trials.proto.</summary>
internal static class TrialMessages
{
    public static V1.Discrimination ToMessage(Discrimination of) =>
        new()
        {
            Population = of.Population,
            First = of.First,
            Second = of.Second,
            FirstTrials = (uint)of.FirstTrials,
            SecondTrials = (uint)of.SecondTrials,
            Accuracy = of.Accuracy.ToMessage(),
            ShuffledAccuracy = of.ShuffledAccuracy.ToMessage(),
            IndependentDecoderAccuracy = of.IndependentDecoderAccuracy.ToMessage(),
            DPrimeSquared = of.DPrimeSquared.ToMessage(),
            ShuffledDPrimeSquared = of.ShuffledDPrimeSquared.ToMessage(),
            DPrimeSquaredIsFloor = of.DPrimeSquaredIsFloor,
            Note = of.Note,
        };

    public static V1.Tuning ToMessage(this Tuning tuning)
    {
        var curves = tuning.Curves.Select(curve => new V1.TuningCurve
        {
            Unit = curve.Unit,
            Rates = { curve.Rates },
            Errors = { curve.Errors },
        });
        var cells = tuning.Confusion.Select(cell => new V1.ConfusionCell
        {
            Shown = (uint)cell.Shown,
            Decoded = (uint)cell.Decoded,
            Trials = (uint)cell.Trials,
        });
        var message = new V1.Tuning
        {
            Stimuli = { tuning.Stimuli },
            Curves = { curves },
            Confusion = { cells },
        };
        tuning.Accuracy.IfPresent(value => message.Accuracy = value);
        return message;
    }
}
