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
        var (state, update) = await experiment.CheckedAsync(cancellation);
        var sections = Always | choice.Sections | (state.Config.IsOfTrials ? Sections.Saturation : 0);
        var details = DetailsNode.For(state.ToEvaluate, choice with { Sections = sections });
        return new(
            update,
            await experiment.RequestAsync("export", details, cancellation),
            StatusView.Of(state, update, choice)
        );
    }
}
