using System.Runtime.CompilerServices;
using NoiseSynergy.Estimators;
using NoiseSynergy.Streaming.Evaluation;
using NoiseSynergy.Streaming.Evaluation.Details;
using NoiseSynergy.Streaming.Experiments;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Reports.Views;

/// <summary>
/// All that the page shows without further computing: the headline, trend, warnings, counters and settings.
/// </summary>
internal static class StatusView
{
    private const int MostRows = 200;

    public static object Of(Experiment experiment, DetailsRequest choice) => Of(experiment, experiment.Latest, choice);

    public static object Of(Experiment experiment, Update update, DetailsRequest choice)
    {
        var (state, now, analysis) = (experiment.State, DateTimeOffset.UtcNow, update.Analysis);
        var chosen = Find(update, choice);
        var shown = chosen is null ? null : Shown(chosen);

        // A pooled estimate counts repeats as the stimulus shown least often does.
        var stimulus = update
            .Stimuli.Index()
            .Where(entry => choice.Stimulus.Length == 0 || entry.Item.Name == choice.Stimulus)
            .DefaultIfEmpty()
            .MinBy(entry => entry.Item?.Complete)
            .Index;
        return new
        {
            experiment.Name,
            Assets.Version,
            Revision = Revision(state.ToEvaluate),
            update.Finished,
            update.Final,
            update.Evaluating,
            Outdated = experiment.Evaluation is { } evaluation
                && !ReferenceEquals(evaluation.Input.Config, state.Config),
            SecondsSinceData = (now - update.LastBatch)?.TotalSeconds,
            SecondsSinceEstimate = (
                now
                - (
                    ReferenceEquals(shown, chosen)
                        ? update.Evaluated
                        : experiment.Evaluation?.CheckedTime ?? update.Evaluated
                )
            )?.TotalSeconds,
            update.Spikes,
            update.Stimuli,
            update.Warnings,
            UnitsKnown = state.Units.Count,
            Notes = update.Notes.Select(note => new
            {
                note.Text,
                note.Time,
                AfterRepeat = note.AfterRepeats[stimulus],
            }),
            Settings = new
            {
                Bin = analysis.BinWidth.ToString(),
                Precision = analysis.Precision.ToString(),
                analysis.LastRepeats,
                analysis.History,
                analysis.Shrinkage,
                Methods = analysis.Methods.ToString(),
                analysis.Intervals,
                analysis.Units,
                analysis.ExcludedUnits,
                analysis.ExcludedRepeats,
                analysis.Populations,
                state.Config.ClockRate,
                Stimuli = state.Config.Stimuli.Select(each => new { each.Name, Duration = each.Duration.ToString() }),
            },
            NewestRepeats = chosen?.Estimate.Repeats ?? 0,
            Estimate = shown is null ? null : Row(shown),
            Trend = shown?.Trend.Select(point => new
            {
                point.LastRepeat,
                point.Estimate.Verdict,
                point.Estimate.Resummed,
                point.Estimate.Chain,
            }),
            shown?.Forecast,
            Terms = shown?.Estimate.PlugIn,
            Estimates = update.Estimates.Take(MostRows).Select(estimate => Row(Shown(estimate))),
        };
    }

    /// <summary>Changes whenever the data or the analysis does, so that panels are fetched again only then.</summary>
    public static string Revision(EvaluationInput input) =>
        FormattableString.Invariant(
            $"{RuntimeHelpers.GetHashCode(input.Data)}.{RuntimeHelpers.GetHashCode(input.Config)}"
        );

    public static string? LeadName(Estimate estimate) =>
        estimate.Lead is null ? null
        : ReferenceEquals(estimate.Lead, estimate.Resummed) ? "resummed"
        : ReferenceEquals(estimate.Lead, estimate.Chain) ? "chain"
        : "direct";

    private static PopulationEstimate? Find(Update update, DetailsRequest choice) =>
        update.Estimates.FirstOrDefault(estimate =>
            estimate.Population == choice.Population
            && (choice.Stimulus.Length == 0 || estimate.Stimulus == choice.Stimulus)
        );

    // While the checks lag a repeat or two behind, the last checked estimate says more than the newest unchecked one.
    private static PopulationEstimate Shown(PopulationEstimate estimate) =>
        estimate.LastChecked is { Estimate.Repeats: >= 2 } earlier ? earlier : estimate;

    private static object Row(PopulationEstimate of) =>
        new
        {
            of.Population,
            of.Stimulus,
            of.BinSeconds,
            Units = of.Estimate.Units / of.History,
            of.Estimate.Bins,
            of.Estimate.Repeats,
            of.Estimate.Verdict,
            of.Estimate.Reason,
            Method = LeadName(of.Estimate),
            of.Estimate.Lead,
        };
}
