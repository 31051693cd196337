using System.Diagnostics.CodeAnalysis;
using Google.Protobuf;
using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Inference;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Grpc;

/// <summary>To the messages of estimate.proto.</summary>
internal static class EstimateMessages
{
    public static V1.Warning ToMessage(Warning warning) =>
        new()
        {
            Code = warning.Code,
            Message = warning.Message,
            Units = { warning.Units },
            Stimulus = warning.Stimulus,
            Onsets = { warning.Onsets },
            Trial = (uint)warning.Trial,
            Repeats = { warning.Repeats.Select(repeat => (uint)repeat) },
        };

    public static V1.Estimate ToMessage(PopulationEstimate of)
    {
        var message = new V1.Estimate
        {
            Population = of.Population,
            Stimulus = of.Stimulus,
            Units = (uint)of.Estimate.Units,
            Bins = (uint)of.Estimate.Bins,
            Repeats = (uint)of.Estimate.Repeats,
            Trials = (uint)of.Trials,
            Stimuli = (uint)of.Stimuli,
            BinSeconds = of.BinSeconds,
            Verdict = ToMessage(of.Estimate.Verdict),
            Reason = of.Estimate.Reason,
            Status = ToMessage(of.Status),
            PlugIn = of.Estimate.PlugIn is { } terms ? ToMessage(terms) : null,
            MultiSpikeShare = of.MultiSpikeShare,
            DirectPlugIn = ToMessage(of.Estimate.DirectPlugIn),
            Paper = of.Estimate.Paper is { } paper ? ToMessage(paper) : null,
            SmallBin = of.Estimate.SmallBin is { } smallBin ? ToMessage(smallBin) : null,
            History = (uint)of.History,
            Trend = { of.Trend.Select(ToMessage) },
            Sliding = { of.Sliding.Select(ToMessage) },
            SlowSynergy = ToMessage(of.Estimate.SlowSynergy),
            FastSynergy = ToMessage(of.Estimate.FastSynergy),
            Forecast = of.Forecast is { } forecast ? ToMessage(forecast) : null,
            LastChecked = of.LastChecked is { } earlier ? ToMessage(earlier) : null,
            Answer = ToMessage(of.Estimate.Answer),
            LastAnswered = of.LastAnswered is { } answered
                ? ToMessage(answered with { Trend = [], Sliding = [] })
                : null,
        };
        return WithMethods(message, of.Estimate);
    }

    /// <summary>A measuring method's field, or null if it has no values.</summary>
    public static V1.MethodEstimate? ValuesOf(this V1.Estimate message, IMethod method) =>
        (V1.MethodEstimate?)V1.Estimate.Descriptor.Fields[method.FieldName()].Accessor.GetValue(message);

    public static V1.UnitSummary ToMessage(UnitSummary unit) =>
        new()
        {
            Name = unit.Name,
            Rate = unit.Rate,
            Information = unit.Information,
        };

    public static V1.ResultStatus ToMessage(ResultStatus status) =>
        status switch
        {
            ResultStatus.Current => V1.ResultStatus.Current,
            ResultStatus.CarriedOn => V1.ResultStatus.CarriedOn,
            ResultStatus.Outdated => V1.ResultStatus.Outdated,
            ResultStatus.Failed => V1.ResultStatus.Failed,
            _ => V1.ResultStatus.Computing,
        };

    private static V1.TrendPoint ToMessage(TrendPoint point)
    {
        var message = new V1.TrendPoint
        {
            Repeats = (uint)point.Estimate.Repeats,
            LastRepeat = (uint)point.LastRepeat,
            Verdict = ToMessage(point.Estimate.Verdict),
            Answer = ToMessage(point.Estimate.Answer),
        };
        return WithMethods(message, point.Estimate);
    }

    // Each measuring method fills the field with its name. A point of the trend has fields for only some.
    private static T WithMethods<T>(T message, Estimate estimate)
        where T : IMessage
    {
        foreach (var method in MethodTable.Measuring)
        {
            var field = message.Descriptor.FindFieldByName(method.FieldName());
            field?.Accessor.SetValue(message, ToMessage(method.Read(estimate)));
        }

        return message;
    }

    private static V1.Answer? ToMessage(Answer? answer) =>
        answer is null
            ? null
            : new()
            {
                Information = ToMessage(answer.Information),
                NoiseSynergy = ToMessage(answer.NoiseSynergy),
                Method = answer.Method,
                Floor = answer.Floor,
                Summary = answer.Summary,
                Ceiling = answer.Ceiling,
                CarriedTrials = (uint)answer.CarriedTrials,
            };

    private static V1.Forecast ToMessage(Forecast forecast)
    {
        var message = new V1.Forecast
        {
            Target = forecast.Target,
            HalfWidth = forecast.HalfWidth,
            Summary = $"{forecast.Needed} {forecast.Goal}.",
        };
        forecast.MoreRepeats.IfPresent(value => message.MoreRepeats = (uint)value);
        forecast.InformationTrend.IfPresent(value => message.InformationTrend = value);
        return message;
    }

    private static V1.PaperEstimate ToMessage(PaperEstimate paper)
    {
        var message = new V1.PaperEstimate { SecondOrder = paper.SecondOrder };
        paper.Resummed.IfPresent(value => message.Resummed = value);
        paper.Direct.IfPresent(value => message.Direct = value);
        return message;
    }

    private static V1.SmallBin ToMessage(SmallBinTerms terms) =>
        new()
        {
            FirstOrder = terms.FirstOrder,
            StimulusCorrelation = terms.StimulusCorrelation,
            MeanNoiseCorrelation = terms.MeanNoiseCorrelation,
            StimulusDependentNoise = terms.StimulusDependentNoise,
            Information = terms.Information,
        };

    private static V1.Verdict ToMessage(Verdict verdict) =>
        verdict switch
        {
            Verdict.TooFewRepeats => V1.Verdict.TooFewRepeats,
            Verdict.OutOfRange => V1.Verdict.OutOfRange,
            Verdict.Holds => V1.Verdict.Holds,
            _ => V1.Verdict.Unchecked,
        };

    private static V1.PlugIn ToMessage(PlugInTerms terms)
    {
        var message = new V1.PlugIn
        {
            Zeroth = terms.Zeroth,
            SecondOrder = terms.SecondOrder,
            Pairs = terms.Pairs,
            SecondOrderSynergy = terms.SecondOrderSynergy,
        };
        terms.Gaussian.IfPresent(value => message.Gaussian = value);
        terms.DoubleCounted.IfPresent(value => message.DoubleCounted = value);
        terms.Information.IfPresent(value => message.Information = value);
        terms.NoiseSynergy.IfPresent(value => message.NoiseSynergy = value);
        return message;
    }

    public static V1.MethodEstimate? ToMessage(MethodEstimate? estimate) =>
        estimate is null
            ? null
            : new() { Information = ToMessage(estimate.Information), NoiseSynergy = ToMessage(estimate.NoiseSynergy) };

    [return: NotNullIfNotNull(nameof(measurement))]
    public static V1.Measurement? ToMessage(this Measurement? measurement)
    {
        if (measurement is null)
        {
            return null;
        }
        var message = new V1.Measurement { Value = measurement.Value };
        measurement.Low.IfPresent(value => message.Low = value);
        measurement.High.IfPresent(value => message.High = value);
        return message;
    }
}
