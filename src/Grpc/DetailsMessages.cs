using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Diagnostics;
using NoiseSynergy.Streaming.Evaluation.Details;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Grpc;

/// <summary>To and from the messages of details.proto.</summary>
internal static class DetailsMessages
{
    public static DetailsRequest FromMessage(this V1.GetDetailsRequest message)
    {
        var sections =
            (message.Pairs ? Sections.Pairs : 0)
            | (message.Distance ? Sections.Distance : 0)
            | (message.Groups ? Sections.Groups : 0)
            | (message.History ? Sections.History : 0);
        return new(sections, message.Population, message.Stimulus)
        {
            PlugIn = message.PlugIn,
            HistoryUnits = [.. message.HistoryUnits],
        };
    }

    public static V1.Details ToMessage(this PopulationDetails details)
    {
        var (selection, crowded) = (details.Selection, details.Selection.MultiSpikeShare);
        V1.Estimate Brief(Estimate estimate, int history) =>
            EstimateMessages.ToMessage(
                new PopulationEstimate(
                    selection.Population,
                    selection.Stimulus,
                    history * selection.BinSeconds,
                    history,
                    crowded,
                    estimate
                )
            );
        return new()
        {
            Population = selection.Population,
            Stimulus = selection.Stimulus,
            Repeats = (uint)selection.Scarcest.Repeats.Count,
            BinSeconds = selection.BinSeconds,
            Units = { details.Units.Select(EstimateMessages.ToMessage) },
            Pairs = details.Pairs is { } pairs ? ToMessage(pairs) : null,
            Distance = { details.Distance.Select(ToMessage) },
            Groups =
            {
                details.Groups.Select(group => new V1.Group
                {
                    Units = { group.Units },
                    Estimate = Brief(group.Estimate, 1),
                }),
            },
            History =
            {
                details.History.Select(history => new V1.UnitHistory
                {
                    Unit = history.Unit,
                    Windows = { history.Windows.Select(window => Brief(window.Estimate, window.Length)) },
                    StimulusAutocorrelation = { history.StimulusAutocorrelation },
                    NoiseAutocorrelation = { history.NoiseAutocorrelation },
                }),
            },
            Warnings = { details.Warnings.Select(EstimateMessages.ToMessage) },
        };
    }

    private static V1.DistanceBand ToMessage(DistanceBand band) =>
        new()
        {
            Distance = band.Distance,
            Pairs = (uint)band.Pairs,
            StimulusCorrelation = band.Stimulus,
            NoiseCorrelation = band.Noise,
        };

    private static V1.Pairs ToMessage(PairStatistics pairs) =>
        new()
        {
            TotalCorrelation = { pairs.Total },
            StimulusCorrelation = { pairs.Stimulus },
            NoiseCorrelation = { pairs.Noise },
            StimulusPart = { pairs.StimulusPart },
            NoisePart = { pairs.NoisePart },
            SignRule = { pairs.SignRule },
            Quadratic = { pairs.Quadratic },
        };
}
