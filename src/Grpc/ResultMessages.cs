using Google.Protobuf;
using Google.Protobuf.WellKnownTypes;
using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Diagnostics;
using NoiseSynergy.Estimators.Inference;
using NoiseSynergy.Streaming.Evaluation.Details;
using NoiseSynergy.Streaming.Model;
using Riok.Mapperly.Abstractions;

namespace NoiseSynergy.Grpc;

/// <summary>
/// To the messages of results. Mapperly copies each field from the property of its name, leaves it absent where that is
/// null, and fails the build if a field has no property.
/// </summary>
[Mapper(
    RequiredMappingStrategy = RequiredMappingStrategy.Target,
    RequiredEnumMappingStrategy = RequiredMappingStrategy.Source,
    EnumMappingStrategy = EnumMappingStrategy.ByName
)]
[UseStaticMapper(typeof(AnalysisMessages))]
internal static partial class ResultMessages
{
    // Zeros are written out, so that a script never has to treat a missing field as 0.
    private static readonly JsonFormatter Json = new(JsonFormatter.Settings.Default.WithFormatDefaultValues(true));

    /// <summary>Proto3 JSON on one line.</summary>
    [UserMapping(Ignore = true)]
    public static string ToJson(this IMessage message) => Json.Format(message);

    /// <summary>A measuring method's field, or null if it has no values.</summary>
    public static V1.MethodEstimate? ValuesOf(this V1.Estimate message, IMethod method) =>
        (V1.MethodEstimate?)V1.Estimate.Descriptor.Fields[method.FieldName()].Accessor.GetValue(message);

    [MapperIgnoreTarget(nameof(V1.Update.Details))]
    public static partial V1.Update ToMessage(this Update update);

    public static partial V1.Note ToMessage(this Note note);

    public static partial V1.Warning ToMessage(this Warning warning);

    public static partial V1.UnitSummary ToMessage(this UnitSummary unit);

    [UserMapping(Default = true)]
    public static V1.Estimate ToMessage(this PopulationEstimate of) =>
        Copied(
            of with
            {
                LastAnswered = of.LastAnswered is { } answered ? answered with { Trend = [], Sliding = [] } : null,
            }
        );

    [MapProperty(nameof(PairStatistics.Total), nameof(V1.Pairs.TotalCorrelation))]
    [MapProperty(nameof(PairStatistics.Stimulus), nameof(V1.Pairs.StimulusCorrelation))]
    [MapProperty(nameof(PairStatistics.Noise), nameof(V1.Pairs.NoiseCorrelation))]
    public static partial V1.Pairs ToMessage(this PairStatistics pairs);

    [MapProperty(nameof(DistanceBand.Stimulus), nameof(V1.DistanceBand.StimulusCorrelation))]
    [MapProperty(nameof(DistanceBand.Noise), nameof(V1.DistanceBand.NoiseCorrelation))]
    public static partial V1.DistanceBand ToMessage(this DistanceBand band);

    [MapNestedProperties(nameof(SaturationCurve.Curve))]
    public static partial V1.Saturation ToMessage(this SaturationCurve curve);

    [MapNestedProperties(nameof(GroupBreakdown.Terms))]
    [MapProperty("Terms.IndependentCorrelation", nameof(V1.Breakdown.StimulusIndependentCorrelation))]
    [MapProperty("Terms.DependentCorrelation", nameof(V1.Breakdown.StimulusDependentCorrelation))]
    public static partial V1.Breakdown ToMessage(this GroupBreakdown group);

    [MapNestedProperties(nameof(PopulationEstimate.Estimate))]
    private static partial V1.Estimate Copied(PopulationEstimate of);

    [MapNestedProperties(nameof(TrendPoint.Estimate))]
    private static partial V1.TrendPoint ToMessage(TrendPoint point);

    [MapProperty(nameof(EpochEstimate.Of), nameof(V1.EpochEstimate.Estimate))]
    private static partial V1.EpochEstimate ToMessage(EpochEstimate epoch);

    [MapPropertyFromSource(nameof(V1.Forecast.Summary), Use = nameof(SummaryOf))]
    private static partial V1.Forecast ToMessage(Forecast forecast);

    [MapEnumValue(ResultStatus.Superseded, V1.ResultStatus.Computing)]
    private static partial V1.ResultStatus ToMessage(ResultStatus status);

    [UserMapping(Default = true)]
    private static V1.Tuning ToMessage(Tuning tuning) => Copied(tuning.Brief());

    private static partial V1.Tuning Copied(Tuning tuning);

    private static string SummaryOf(Forecast forecast) => $"{forecast.Needed} {forecast.Goal}.";

    private static Timestamp ToMessage(DateTimeOffset time) => time.ToTimestamp();
}
