using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Grpc;

/// <summary>To and from the Epoch message, and to those of epochs.proto.</summary>
internal static class EpochMessages
{
    public static Epoch FromMessage(V1.Epoch of) =>
        new(of.Name)
        {
            First = int.CreateSaturating(of.First),
            Last = int.CreateSaturating(of.Last),
            OfTrials = of.OfTrials,
            Start = ExperimentMessages.Read(of.Start, "analysis.epochs.start"),
            End = ExperimentMessages.Read(of.End, "analysis.epochs.end"),
        };

    public static V1.Epoch ToMessage(Epoch of) =>
        new()
        {
            Name = of.Name,
            First = (uint)of.First,
            Last = (uint)of.Last,
            OfTrials = of.OfTrials,
            Start = of.Start is { } start ? ExperimentMessages.Write(start) : null,
            End = of.End is { } end ? ExperimentMessages.Write(end) : null,
        };

    public static V1.EpochEstimate ToMessage(EpochEstimate of) =>
        new()
        {
            Name = of.Name,
            Estimate = EstimateMessages.ToMessage(of.Of),
            Rate = of.Rate,
            FirstRepeat = (uint)of.FirstRepeat,
            LastRepeat = (uint)of.LastRepeat,
            Discriminations = { of.Discriminations.Select(TrialMessages.ToMessage) },
        };

    public static V1.Comparison ToMessage(Comparison of) =>
        new()
        {
            From = of.From,
            To = of.To,
            Information = of.Information.ToMessage(),
            NoiseSynergy = of.NoiseSynergy.ToMessage(),
            Rate = of.Rate.ToMessage(),
            RateMatched = EstimateMessages.ToMessage(of.RateMatched),
            Discriminations = { of.Discriminations.Select(TrialMessages.ToMessage) },
            Population = of.Population,
            Repeats = (uint)of.Repeats,
            Summary = of.Summary,
        };

    public static V1.Timing ToMessage(Timing of) =>
        new()
        {
            Stimulus = of.Stimulus,
            Repeats = { of.Repeats.Select(number => (uint)number) },
            Shifts = { of.Shifts },
            TakenOut = { of.TakenOut },
            Error = of.Error,
            Jitter = of.Jitter,
            Creep = of.Creep,
        };
}
