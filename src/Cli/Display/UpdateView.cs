using Spectre.Console;
using Spectre.Console.Rendering;
using static System.FormattableString;

namespace NoiseSynergy.Cli.Display;

/// <summary>
/// An update as people read it: in bits per second. Users' text goes in as <see cref="Text"/>, never as markup.
/// </summary>
internal static class UpdateView
{
    public static IRenderable Render(V1.Update update, bool withWarnings)
    {
        var spikes = update.Spikes;
        List<IRenderable> rows =
        [
            new Text(
                $"{update.Experiment} ({(update.Final ? "finished" : update.Finished ? "finishing" : "running")})",
                new(decoration: Decoration.Bold)
            ),
            new Text(
                Invariant($"Spikes: {spikes.Received} received, {spikes.Binned} binned, {spikes.Outside} ")
                    + Invariant($"outside any repeat, {spikes.Late} late, {spikes.Rejected} rejected")
                    + (spikes.Unbinned > 0 ? Invariant($", {spikes.Unbinned} unbinned") : "")
            ),
            new Text(
                Invariant($"Repeats: {Sum(s => s.Complete)} complete, {Sum(s => s.Open)} open, ")
                    + Invariant($"{Sum(s => s.Aborted)} aborted, {Sum(s => s.Dropped)} dropped")
            ),
        ];
        if (update.Estimates.Count > 0)
        {
            rows.Add(Estimates(update));
            rows.AddRange(Sentences(Checked(update.Estimates[0])).Select(sentence => new Text(sentence)));
        }

        rows.AddRange(
            update
                .Warnings.Where(_ => withWarnings)
                .Select(warning => new Text($"warning: {warning.Message}", new(Color.Yellow)))
        );
        return new Rows(rows);

        long Sum(Func<V1.StimulusProgress, long> count) => update.Stimuli.Sum(count);
    }

    // While the checks lag a repeat or two behind, the last checked estimate says more than the newest unchecked one.
    private static V1.Estimate Checked(V1.Estimate estimate) =>
        estimate.LastChecked is { Resummed: not null } earlier ? earlier : estimate;

    private static IEnumerable<string> Sentences(V1.Estimate estimate)
    {
        yield return estimate.Reason;
        if (estimate.Forecast is { } forecast)
        {
            var width = forecast.Target / estimate.BinSeconds;
            var goal = width < 0.1 ? Invariant($"±{width:G2} bit/s") : Invariant($"±{width:0.##} bit/s");
            yield return !forecast.HasMoreRepeats ? $"No practical number of repeats reaches {goal}."
            : forecast.MoreRepeats == 0 ? $"Enough repeats for {goal}."
            : Invariant($"About {forecast.MoreRepeats} more repeats reach {goal}.");
        }

        if (estimate.Paper is { } paper)
        {
            string Show(bool has, double value) => has ? Invariant($"{value / estimate.BinSeconds:0.00}") : "-";
            yield return $"With the paper's corrections, in bit/s: "
                + $"second order {Show(true, paper.SecondOrder)}, resummed "
                + $"{Show(paper.HasResummed, paper.Resummed)}, direct {Show(paper.HasDirect, paper.Direct)}.";
        }

        if (estimate.SmallBin is { } terms)
        {
            var perSecond = 1 / estimate.BinSeconds;
            yield return Invariant($"Small-bin expansion, uncorrected, in bit/s: first order ")
                + Invariant($"{terms.FirstOrder * perSecond:0.00}; second order ")
                + Invariant($"{terms.StimulusCorrelation * perSecond:0.00}, ")
                + Invariant($"{terms.MeanNoiseCorrelation * perSecond:0.00} and ")
                + Invariant($"{terms.StimulusDependentNoise * perSecond:0.00}.");
        }
    }

    private static Table Estimates(V1.Update update)
    {
        var table = new Table()
            .Border(TableBorder.Rounded)
            .AddColumns("Data", "Method", "Information\nbit/s", "per unit\nbit/s", "Noise synergy\nbit/s", "Verdict");
        foreach (var estimate in update.Estimates.Select(Checked))
        {
            var stimulus =
                update.Stimuli.Count == 1 ? ""
                : estimate.Stimulus.Length > 0 ? estimate.Stimulus
                : "all stimuli";
            var data = string.Join(
                ", ",
                new[]
                {
                    estimate.Population,
                    stimulus,
                    Invariant($"{estimate.Units / estimate.History} units"),
                    Invariant($"{estimate.Repeats} repeats"),
                }.Where(part => part.Length > 0)
            );
            var (verdict, color) = estimate.Verdict switch
            {
                V1.Verdict.Holds => ("HOLDS", Color.Green),
                V1.Verdict.OutOfRange => ("OUT_OF_RANGE", Color.Red),
                V1.Verdict.TooFewRepeats => ("TOO_FEW_REPEATS", Color.Yellow),
                _ => ("UNCHECKED", Color.Yellow),
            };

            // A value that is known to be wrong is not shown at all. Scripts still find it, beside its verdict, in the
            // JSON.
            var resummed = estimate.Verdict == V1.Verdict.OutOfRange ? null : estimate.Resummed;
            table.AddRow([
                new Text(data),
                new Text("resummed"),
                .. Values(resummed, estimate),
                new Text(verdict, new(color)),
            ]);
            foreach (
                var (name, method) in new[] { ("chain", estimate.Chain), ("direct", estimate.Direct) }.Where(row =>
                    row.Item2 is not null
                )
            )
            {
                table.AddRow([Text.Empty, new Text(name), .. Values(method, estimate)]);
            }
        }

        return table;
    }

    private static IEnumerable<Text> Values(V1.MethodEstimate? method, V1.Estimate estimate) =>
        method is null
            ? [new("-"), new("-"), new("-")]
            :
            [
                new(Rate(method.Information, estimate.BinSeconds, "0.00")),
                new(
                    Invariant(
                        $"{method.Information.Value / estimate.BinSeconds / estimate.Units * estimate.History:0.00}"
                    )
                ),
                new(Rate(method.NoiseSynergy, estimate.BinSeconds, "+0.00;-0.00;0.00")),
            ];

    private static string Rate(V1.Measurement value, double seconds, string format) =>
        (value.Value / seconds).ToString(format, System.Globalization.CultureInfo.InvariantCulture)
        + (value.HasHigh ? Invariant($" ± {(value.High - value.Low) / 2 / seconds:0.00}") : "");
}
