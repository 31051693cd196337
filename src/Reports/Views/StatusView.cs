using System.Runtime.CompilerServices;
using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Inference;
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

    public static object Of(ExperimentState state, DetailsRequest choice) =>
        Of(state, state.ToUpdate(withSuperseded: true), choice);

    public static object Of(ExperimentState state, Update update, DetailsRequest choice)
    {
        var (now, analysis) = (DateTimeOffset.UtcNow, update.Analysis);
        var options = analysis.ToEstimatorOptions();
        var chosen = Find(update, choice);
        var shown = chosen?.Shown();
        var stimulus = ScarcestStimulus(update, choice);
        return new
        {
            state.Creation.Name,
            Assets.Version,
            Revision = Revision(state.ToEvaluate),
            update.Finished,
            update.Final,
            update.Evaluating,
            Outdated = shown?.Status == ResultStatus.Superseded,
            update.Statuses,
            update.Stop,
            SecondsSinceData = (now - update.LastBatch)?.TotalSeconds,
            SecondsSinceEstimate = (now - shown?.Time)?.TotalSeconds,
            update.Spikes,
            update.Stimuli,
            update.Warnings,
            UnitsKnown = state.Units.Count,
            Notes = update.Notes.Select(note => new
            {
                note.Text,
                note.Time,
                AfterRepeat = note.AfterRepeats.ElementAtOrDefault(stimulus),
            }),
            Settings = new
            {
                Bin = analysis.BinWidth.ToString(),
                Window = analysis.Window?.ToString(),
                analysis.Counts,
                analysis.Discriminations,
                Epochs = analysis.Epochs.Select(epoch => new { epoch.Name, epoch.Span }),
                analysis.RateMatched,
                analysis.Realign,
                analysis.StopWhen,
                analysis.Seed,
                analysis.SelfCheck,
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
                Corrections = Corrections.Describe(analysis.Corrections, analysis.TakeLateOnsets),
                state.Config.ClockRate,
                Stimuli = state
                    .Config.With(analysis)
                    .Stimuli.Select(each => new { each.Name, Duration = each.Duration.ToString() }),
            },
            Methods = MethodTable
                .All.In(analysis.Counts ? Estimators.Methods.Decoder : options.Methods)
                .Select(method => Method(method, options)),
            GivesAnswer = analysis.GivesAnswer(),
            ComparesMethods = options.Methods != new EstimatorOptions().Methods,
            NewestRepeats = chosen?.Estimate.Repeats ?? 0,
            NewestTrials = chosen?.Trials ?? 0,
            OfTrials = state.Config.IsOfTrials,
            Tuning = update.Tuning?.Brief(),
            update.Discriminations,
            Estimate = shown is null ? null : Row(shown, analysis),
            Trend = shown?.Trend.Select(Point),
            Sliding = shown?.Sliding.Select(Point),
            Epochs = update
                .Epochs.Where(epoch => epoch.Of.Population == choice.Population)
                .Select(epoch => new
                {
                    epoch.Name,
                    epoch.Rate,
                    epoch.FirstRepeat,
                    epoch.LastRepeat,
                    epoch.Discriminations,
                    Estimate = Row(epoch.Of, analysis),
                }),
            Comparisons = update.Comparisons.Where(comparison => comparison.Population == choice.Population),
            Timing = update.Timing.FirstOrDefault(timing =>
                choice.Stimulus.Length == 0 || timing.Stimulus == choice.Stimulus
            ),
            Forecast = shown?.Estimate.Answer is null
            && update.Statuses.GetValueOrDefault(Kind.Trend.Name) == ResultStatus.Superseded
                ? null
                : shown?.Forecast,
            Terms = shown?.Estimate.PlugIn,
            Estimates = update
                .Estimates.Where(estimate => estimate.Stimulus.Length == 0 || estimate.Estimate.Bins > 1)
                .Take(MostRows)
                .Select(estimate => Row(estimate.Shown(), analysis)),
        };
    }

    /// <summary>Changes whenever the data or the analysis does, so that panels are fetched again only then.</summary>
    public static string Revision(EvaluationInput input) =>
        FormattableString.Invariant(
            $"{RuntimeHelpers.GetHashCode(input.Data)}.{RuntimeHelpers.GetHashCode(input.Config)}"
        );

    // A pooled estimate counts repeats as the stimulus shown least often does.
    private static int ScarcestStimulus(Update update, DetailsRequest choice)
    {
        var chosen = update.Stimuli.Index().Where(at => choice.Stimulus.Length == 0 || at.Item.Name == choice.Stimulus);
        return chosen.DefaultIfEmpty().MinBy(at => at.Item?.Complete).Index;
    }

    private static object Method(IMethod method, EstimatorOptions options) =>
        new { Name = method.Name(), Description = method.Describe(options) };

    private static Dictionary<string, object?> Point(TrendPoint point)
    {
        var fields = MethodTable.Measuring.ToDictionary(MethodTable.Name, object? (of) => of.Read(point.Estimate));
        fields["answer"] = point.Estimate.Answer;
        fields["lastRepeat"] = point.LastRepeat;
        fields["repeats"] = point.Estimate.Repeats;
        fields["verdict"] = point.Estimate.Verdict;
        return fields;
    }

    private static PopulationEstimate? Find(Update update, DetailsRequest choice) =>
        update.Estimates.FirstOrDefault(estimate =>
            estimate.Population == choice.Population
            && (choice.Stimulus.Length == 0 || estimate.Stimulus == choice.Stimulus)
        );

    private static object Row(PopulationEstimate of, Analysis analysis) =>
        new
        {
            of.Population,
            of.Stimulus,
            of.BinSeconds,
            Units = of.Estimate.Units / of.History,
            of.Estimate.Bins,
            of.Estimate.Repeats,
            of.Stimuli,
            of.Trials,
            of.Status,
            of.Estimate.Verdict,
            of.Estimate.Reason,
            of.Estimate.Answer,
            of.Estimate.Answer?.Claim,
            of.Estimate.Answer?.SelfCheck,
            of.Estimate.SlowSynergy,
            of.Estimate.FastSynergy,
            of.Estimate.Resummed,

            // Nothing stands in for an answer that is still to come.
            Fallback = analysis.GivesAnswer() || of.Estimate.Lead is not { } lead
                ? null
                : new
                {
                    lead.Information,
                    lead.NoiseSynergy,
                    Method = of.Estimate.LeadMethod!.Name(),
                },
        };
}
