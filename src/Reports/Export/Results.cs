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
    private const Sections Always =
        Sections.Pairs | Sections.Distance | Sections.Groups | Sections.History | Sections.Breakdown;

    /// <summary>
    /// Waits for the estimates of the data so far. Saturation is slow under a movie, and is then added only if the
    /// choice asks for it.
    /// </summary>
    public static async Task<Results> ComputeAsync(
        Experiment experiment,
        DetailsRequest choice,
        CancellationToken cancellation
    )
    {
        while (true)
        {
            var update = await experiment.WatchAsync(cancellation).FirstAsync(IsChecked, cancellation);
            var status = StatusView.Of(experiment, update, choice);
            var sections = Always | choice.Sections | (experiment.State.Config.IsOfTrials ? Sections.Saturation : 0);
            var details = await experiment.DetailsAsync(choice with { Sections = sections }, cancellation);

            // Details are computed afterwards, and must not be of another analysis than the estimates.
            if (experiment.State.Analysis.SameAs(update.Analysis))
            {
                return new(update, details, status);
            }
        }
    }

    // Under fast repeats an experiment is always evaluating, so checks that lag a little have to do.
    private static bool IsChecked(Update update) =>
        update.Finished
            ? update.Final
            : !update.Evaluating || update.Estimates.Any(each => each.LastChecked is not null);
}
