using NoiseSynergy.Grpc;
using NoiseSynergy.Reports.Views;
using Spectre.Console;
using Spectre.Console.Rendering;
using static System.FormattableString;

namespace NoiseSynergy.Cli.Display;

/// <summary>
/// An update as people read it: in bits per second. Users' text goes in as <see cref="Text"/>, never as markup.
/// </summary>
internal static class UpdateView
{
    /// <summary>A live view keeps its heading on top, and a result leads with the answer.</summary>
    public static IRenderable Render(V1.Update update, bool live)
    {
        IRenderable[] results =
            update.Estimates.Count > 0
                ? [.. Estimates(update), .. EpochsView.Render(update), .. TrialsView.Render(update)]
                : [];
        var warnings = update.Warnings.Select(warning => new Text($"warning: {Advice(warning)}", new(Color.Yellow)));
        IRenderable[] rows = live ? [.. Heading(update), .. results, .. warnings] : [.. results, .. Heading(update)];
        return new Rows(rows);
    }

    /// <summary>A warning's message, with the option that mends it where the message cannot know one.</summary>
    public static string Advice(V1.Warning warning) =>
        warning.Message + (warning.Code == "late_onsets" ? " To use them, run adjust --take-late-onsets." : "");

    private static List<IRenderable> Heading(V1.Update update)
    {
        var state =
            update.Final ? "finished"
            : update.Finished ? "finishing"
            : "running";
        var title = new Text($"{update.Experiment} ({state})", new(decoration: Decoration.Bold));
        List<IRenderable> rows = [title, new Text(Spikes(update.Spikes)), new Text(Repeats(update))];
        if (Pending(update) is [_, ..] pending)
        {
            rows.Add(new Text(pending));
        }

        if (update.Analysis is { } analysis && Corrected(analysis) is [_, ..] corrected)
        {
            rows.Add(new Text($"Corrected: {corrected}"));
        }

        if (update.Analysis?.FromMessage() is { } chosen && (chosen.Counts || chosen.Window is not null))
        {
            var stretch = chosen.Window is { } window ? $"from {window.Start} to {window.End}" : $"in {chosen.Bin}";
            rows.Add(new Text($"Response: {(chosen.Counts ? "spike count" : "whether a unit fired")} {stretch}"));
        }

        if (update.Analysis is { Realign: true })
        {
            var most = update.Timing.SelectMany(timing => timing.TakenOut).Select(Math.Abs).DefaultIfEmpty().Max();
            rows.Add(
                new Text(
                    most > 0
                        ? Invariant($"Realigned: repeats were shifted by up to {1000 * most:0.#} ms")
                        : "Realigned: no repeat has a measurable shift"
                )
            );
        }

        return rows;
    }

    // A failure has its warning.
    private static string Pending(V1.Update update)
    {
        string? Those(V1.ResultStatus status, string what) =>
            update
                .Statuses.Where(each => each.Value == status)
                .Select(each => each.Key)
                .Order(StringComparer.Ordinal)
                .ToArray()
                is [_, ..] kinds
                ? $"{what}: {string.Join(", ", kinds)}."
                : null;
        string?[] parts =
        [
            Those(V1.ResultStatus.Outdated, "Of earlier repeats"),
            Those(V1.ResultStatus.Computing, "Computing"),
        ];
        return string.Join(' ', parts.OfType<string>());
    }

    private static string Corrected(V1.Analysis analysis) =>
        Corrections.Describe([.. analysis.Corrections.Select(each => each.FromMessage())], analysis.TakeLateOnsets);

    private static string Spikes(V1.SpikeCounts spikes) =>
        Invariant($"Spikes: {spikes.Received} received, {spikes.Binned} binned, {spikes.Outside} outside any repeat, ")
        + Invariant($"{spikes.Late} late, {spikes.Rejected} rejected")
        + (spikes.Unbinned > 0 ? Invariant($", {spikes.Unbinned} unbinned") : "");

    private static string Repeats(V1.Update update)
    {
        long Sum(Func<V1.StimulusProgress, long> count) => update.Stimuli.Sum(count);
        var name = IsOfTrials(update) ? Invariant($"Trials of {update.Stimuli.Count} stimuli") : "Repeats";
        return Invariant($"{name}: {Sum(s => s.Complete)} complete, {Sum(s => s.Open)} open, ")
            + Invariant($"{Sum(s => s.Aborted)} aborted, {Sum(s => s.Dropped)} dropped");
    }

    private static bool IsOfTrials(V1.Update update) =>
        update.Stimuli.Count > Streaming.Model.ExperimentConfig.MostListedStimuli
        || (
            update.Estimates.Count > 1
            && update.Stimuli.Count > 1
            && update.Estimates.All(estimate => estimate.Stimulus.Length == 0 || estimate.Bins == 1)
        );

    private static IRenderable[] Estimates(V1.Update update)
    {
        var methods = update.Analysis?.Methods ?? [];
        var both = methods.Contains(V1.Method.Resummed) && methods.Contains(V1.Method.Chain);
        var usual = both && methods.All(method => method is V1.Method.Resummed or V1.Method.Chain or V1.Method.Decoder);
        var ofTrials = IsOfTrials(update);
        V1.Estimate[] shown =
        [
            .. update
                .Estimates.Where(estimate => !ofTrials || estimate.Stimulus.Length == 0)
                .DefaultIfEmpty(update.Estimates[0])
                .Select(estimate => Shown(estimate, usual)),
        ];
        var lead = shown[0].Answer?.Summary ?? NoAnswer(both || methods.Contains(V1.Method.Decoder), update.Final);
        return
        [
            new Text(lead, new(decoration: Decoration.Bold)),
            .. update.Stop is { } stop
                ? [new Text(stop.Summary, new(stop.Reached ? Color.Green : null))]
                : Array.Empty<Text>(),
            .. PopulationSummaries(shown).Select(sentence => new Text(sentence)),
            EstimateTable.Render(
                shown,
                new(
                    update.Stimuli.Count,
                    ofTrials,
                    update.Analysis?.Response == V1.Response.Counts,
                    EveryMethod: !usual
                )
            ),
            .. Sentences(shown[0], update.Finished).Select(sentence => new Text(sentence)),
        ];
    }

    // While the checks lag a repeat or two behind, the last checked estimate says more than the newest unchecked one.
    // The answer comes ahead of the other methods, whose rows would blink if it were shown without them.
    private static V1.Estimate Shown(V1.Estimate estimate, bool usualMethods)
    {
        var answered = estimate.Answer is null ? estimate.LastAnswered : estimate;
        var complete = estimate.LastChecked is { Repeats: >= Estimators.Estimator.FewestRepeats } earlier
            ? earlier
            : null;
        return (usualMethods ? answered ?? complete : complete ?? answered) ?? estimate;
    }

    private static string NoAnswer(bool expected, bool final) =>
        (
            !expected ? "No answer without decoder in --methods."
            : final ? "No answer."
            : "No answer yet."
        ) + " A single method's values can be far off.";

    // A population's first estimate is that of all its stimuli.
    private static IEnumerable<string> PopulationSummaries(V1.Estimate[] estimates) =>
        from estimate in estimates.DistinctBy(estimate => estimate.Population).Skip(1)
        where estimate.Answer is not null
        select $"{estimate.Population}: {estimate.Answer.Summary}";

    private static IEnumerable<string> Sentences(V1.Estimate estimate, bool finished)
    {
        string Show(double bits, bool has = true) => has ? Invariant($"{bits / estimate.BinSeconds:0.00}") : "-";
        if (estimate.Answer is { } answer)
        {
            if (!finished && answer.Anytime?.NoiseSynergy is { } synergy)
            {
                yield return $"For all looks together, the synergy is {Show(synergy.Low)} "
                    + $"to {Show(synergy.High)} bit/s.";
            }

            if (estimate.Stimuli > 1 && estimate.Bins == estimate.Stimuli)
            {
                yield return Invariant(
                    $"That is {answer.Information.Value:0.00} bits a trial, of at most {answer.Ceiling:0.00}."
                );
            }

            if (estimate.SlowSynergy is { } slow && (slow.Low > 0 || slow.High < 0))
            {
                yield return $"Of the synergy, {Show(slow.Value)} bit/s is slow "
                    + $"and {Show(estimate.FastSynergy.Value)} is fast.";
            }

            if (answer.CarriedTrials > 0)
            {
                yield return Invariant(
                    $"It is carried on from a fit to {estimate.Trials - answer.CarriedTrials} trials."
                );
            }

            if (answer.Floor > 0)
            {
                yield return $"Held-out repeats support at least {Show(answer.Floor)} "
                    + $"bit/s, whatever the correlations are.";
            }

            if (answer.SelfCheck is { } check)
            {
                yield return check.Summary;
            }
        }

        yield return estimate.Reason;
        if (estimate.Forecast is { } forecast)
        {
            yield return forecast.Summary;
        }

        if (estimate.Paper is { } paper)
        {
            yield return $"With the paper's corrections, in bit/s: second order {Show(paper.SecondOrder)}, "
                + $"resummed {Show(paper.Resummed, paper.HasResummed)}, direct {Show(paper.Direct, paper.HasDirect)}.";
        }

        if (estimate.SmallBin is { } terms)
        {
            yield return $"Small-bin expansion, uncorrected, in bit/s: first order {Show(terms.FirstOrder)}; "
                + $"second order {Show(terms.StimulusCorrelation)}, {Show(terms.MeanNoiseCorrelation)} and "
                + $"{Show(terms.StimulusDependentNoise)}.";
        }
    }
}
