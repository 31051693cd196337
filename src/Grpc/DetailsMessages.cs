using NoiseSynergy.Estimators;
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
            | (message.History ? Sections.History : 0)
            | (message.Saturation ? Sections.Saturation : 0)
            | (message.Breakdown ? Sections.Breakdown : 0);
        return new(sections, message.Population, message.Stimulus)
        {
            PlugIn = message.PlugIn,
            HistoryUnits = [.. message.HistoryUnits],
        };
    }

    public static V1.Details ToMessage(this PopulationDetails details)
    {
        var selection = details.Selection;
        var (population, stimulus, multiSpike) = (selection.Population, selection.Stimulus, selection.MultiSpikeShare);
        V1.Estimate Brief(Estimate estimate, int history)
        {
            var seconds = history * selection.BinSeconds;
            var whole = new PopulationEstimate(population, stimulus, seconds, history, multiSpike, estimate)
            {
                Stimuli = selection.Stimuli.Count,
                Trials = selection.Trials,
            };
            return whole.ToMessage();
        }

        var groups = details.Groups.Select(group => new V1.Group
        {
            Units = { group.Units },
            Estimate = Brief(group.Estimate, 1),
        });
        var histories = details.History.Select(history => new V1.UnitHistory
        {
            Unit = history.Unit,
            Windows = { history.Windows.Select(window => Brief(window.Estimate, window.Length)) },
            StimulusAutocorrelation = { history.StimulusAutocorrelation },
            NoiseAutocorrelation = { history.NoiseAutocorrelation },
        });
        return new()
        {
            Population = population,
            Stimulus = stimulus,
            Repeats = (uint)selection.Scarcest.Repeats.Count,
            BinSeconds = selection.BinSeconds,
            Units = { details.Units.Select(ResultMessages.ToMessage) },
            Pairs = details.Pairs?.ToMessage(),
            Distance = { details.Distance.Select(ResultMessages.ToMessage) },
            Groups = { groups },
            History = { histories },
            Saturation = { details.Saturation.Select(ResultMessages.ToMessage) },
            Breakdown = { details.Breakdown.Select(ResultMessages.ToMessage) },
            Warnings = { details.Warnings.Select(ResultMessages.ToMessage) },
        };
    }
}
