using NoiseSynergy.Reports.Views;
using NoiseSynergy.Streaming.Evaluation.Details;
using NoiseSynergy.Streaming.Experiments;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Reports.Export;

/// <summary>
/// Everything known about an experiment at one moment, with the details of one population and stimulus.
/// </summary>
internal sealed record Results(Update Update, PopulationDetails Details, object Status)
{
    public static async Task<Results> ComputeAsync(
        Experiment experiment,
        DetailsRequest choice,
        CancellationToken cancellation
    )
    {
        // A finished experiment's files should hold its final estimates. A running one's hold the latest.
        var update = await experiment
            .WatchAsync(cancellation)
            .FirstAsync(latest => latest.Final || !latest.Finished, cancellation);
        var details = await experiment.DetailsAsync(
            choice with
            {
                Sections = Sections.Pairs | Sections.Distance | Sections.Groups | Sections.History,
            },
            cancellation
        );
        return new(update, details, StatusView.Of(experiment, update, choice));
    }
}
