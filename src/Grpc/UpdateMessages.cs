using Google.Protobuf;
using Google.Protobuf.WellKnownTypes;
using NoiseSynergy.Estimators;
using NoiseSynergy.Streaming;

namespace NoiseSynergy.Grpc;

/// <summary>To the messages of update.proto.</summary>
internal static class UpdateMessages
{
    // Zeros are written out, so that a script never has to treat a missing field as 0.
    private static readonly JsonFormatter Json = new(JsonFormatter.Settings.Default.WithFormatDefaultValues(true));

    /// <summary>Proto3 JSON on one line.</summary>
    public static string ToJson(this IMessage message) => Json.Format(message);

    public static V1.Update ToMessage(this Update update) => new()
    {
        Experiment = update.Experiment,
        Estimates = { update.Estimates.Select(ToMessage) },
        Spikes = new()
        {
            Received = (ulong)update.Spikes.Received,
            Binned = (ulong)update.Spikes.Binned,
            Outside = (ulong)update.Spikes.Outside,
            Late = (ulong)update.Spikes.Late,
            Rejected = (ulong)update.Spikes.Rejected,
        },
        Stimuli = { update.Stimuli.Select(ToMessage) },
        Warnings = { update.Warnings.Select(ToMessage) },
        Finished = update.Finished,
        Final = update.Final,
        LastBatch = update.LastBatch?.ToTimestamp(),
        Evaluated = update.Evaluated?.ToTimestamp(),
    };

    private static V1.StimulusProgress ToMessage(StimulusProgress progress) => new()
    {
        Name = progress.Name,
        Complete = (uint)progress.Complete,
        Open = (uint)progress.Open,
        Aborted = (uint)progress.Aborted,
        Dropped = (uint)progress.Dropped,
    };

    private static V1.Warning ToMessage(Warning warning) => new()
    {
        Code = warning.Code,
        Message = warning.Message,
        Units = { warning.Units },
        Stimulus = warning.Stimulus,
        Repeats = { warning.Repeats.Select(repeat => (uint)repeat) },
    };

    private static V1.Estimate ToMessage(PopulationEstimate of) => new()
    {
        Population = of.Population,
        Stimulus = of.Stimulus,
        Units = (uint)of.Estimate.Units,
        Bins = (uint)of.Estimate.Bins,
        Repeats = (uint)of.Estimate.Repeats,
        BinSeconds = of.BinSeconds,
        Verdict = ToMessage(of.Estimate.Verdict),
        Reason = of.Estimate.Reason,
        PlugIn = of.Estimate.PlugIn is { } terms ? ToMessage(terms) : null,
        Resummed = ToMessage(of.Estimate.Resummed),
        MultiSpikeShare = of.MultiSpikeShare,
    };

    private static V1.Verdict ToMessage(Verdict verdict) => verdict switch
    {
        Verdict.TooFewRepeats => V1.Verdict.TooFewRepeats,
        Verdict.OutOfRange => V1.Verdict.OutOfRange,
        Verdict.Holds => V1.Verdict.Holds,
        _ => V1.Verdict.Unchecked,
    };

    private static V1.PlugIn ToMessage(PlugInTerms terms)
    {
        var message = new V1.PlugIn { Zeroth = terms.Zeroth, SecondOrder = terms.SecondOrder, Pairs = terms.Pairs, SecondOrderSynergy = terms.SecondOrderSynergy };
        terms.Gaussian.IfPresent(value => message.Gaussian = value);
        terms.DoubleCounted.IfPresent(value => message.DoubleCounted = value);
        terms.Information.IfPresent(value => message.Information = value);
        terms.NoiseSynergy.IfPresent(value => message.NoiseSynergy = value);
        return message;
    }

    private static V1.MethodEstimate? ToMessage(MethodEstimate? estimate) =>
        estimate is null ? null : new() { Information = ToMessage(estimate.Information), NoiseSynergy = ToMessage(estimate.NoiseSynergy) };

    private static V1.Measurement ToMessage(Measurement measurement)
    {
        var message = new V1.Measurement { Value = measurement.Value };
        measurement.Low.IfPresent(value => message.Low = value);
        measurement.High.IfPresent(value => message.High = value);
        return message;
    }
}
