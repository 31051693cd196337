using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Inference;
using NoiseSynergy.Grpc;
using Spectre.Console;
using Spectre.Console.Rendering;
using static System.FormattableString;

namespace NoiseSynergy.Cli.Display;

/// <summary>
/// An update as people read it: in bits per second. Users' text goes in as <see cref="Text"/>, never as markup.
/// </summary>
internal static class UpdateView
{
    // In bit/s. Two decimals would round a smaller target to one digit, or to none.
    private const double SmallTarget = 0.1;

    public static IRenderable Render(V1.Update update, bool withWarnings)
    {
        var state =
            update.Final ? "finished"
            : update.Finished ? "finishing"
            : "running";
        var title = new Text($"{update.Experiment} ({state})", new(decoration: Decoration.Bold));
        List<IRenderable> rows = [title, new Text(Spikes(update.Spikes)), new Text(Repeats(update))];
        if (update.Estimates.Count > 0)
        {
            rows.Add(Estimates(update));
            rows.AddRange(Sentences(Checked(update.Estimates[0])).Select(sentence => new Text(sentence)));
        }

        if (withWarnings)
        {
            rows.AddRange(
                update.Warnings.Select(warning => new Text($"warning: {warning.Message}", new(Color.Yellow)))
            );
        }

        return new Rows(rows);
    }

    private static string Spikes(V1.SpikeCounts spikes) =>
        Invariant($"Spikes: {spikes.Received} received, {spikes.Binned} binned, {spikes.Outside} outside any repeat, ")
        + Invariant($"{spikes.Late} late, {spikes.Rejected} rejected")
        + (spikes.Unbinned > 0 ? Invariant($", {spikes.Unbinned} unbinned") : "");

    private static string Repeats(V1.Update update)
    {
        long Sum(Func<V1.StimulusProgress, long> count) => update.Stimuli.Sum(count);
        return Invariant($"Repeats: {Sum(s => s.Complete)} complete, {Sum(s => s.Open)} open, ")
            + Invariant($"{Sum(s => s.Aborted)} aborted, {Sum(s => s.Dropped)} dropped");
    }

    // While the checks lag a repeat or two behind, the last checked estimate says more than the newest unchecked one.
    private static V1.Estimate Checked(V1.Estimate estimate) =>
        estimate.LastChecked is { Resummed: not null } earlier ? earlier : estimate;

    private static IEnumerable<string> Sentences(V1.Estimate estimate)
    {
        string Show(double bits, bool has = true) => has ? Invariant($"{bits / estimate.BinSeconds:0.00}") : "-";
        yield return estimate.Reason;
        if (estimate.Forecast is { } forecast)
        {
            var width = forecast.Target / estimate.BinSeconds;
            var goal = width < SmallTarget ? Invariant($"±{width:G2} bit/s") : Invariant($"±{width:0.##} bit/s");
            yield return !forecast.HasMoreRepeats ? $"No practical number of repeats reaches {goal}."
            : forecast.MoreRepeats == 0 ? $"Enough repeats for {goal}."
            : Invariant($"About {forecast.MoreRepeats} more repeats reach {goal}.");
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

    private static Table Estimates(V1.Update update)
    {
        var table = new Table()
            .Border(TableBorder.Rounded)
            .AddColumns("Data", "Method", "Information\nbit/s", "per unit\nbit/s", "Noise synergy\nbit/s", "Verdict");
        foreach (var estimate in update.Estimates.Select(Checked))
        {
            // The verdict is about the resummed method, which therefore always has the first row. A value that is known
            // to be wrong is not shown at all. Scripts still find it, beside its verdict, in the JSON.
            var resummed = estimate.Verdict == V1.Verdict.OutOfRange ? null : estimate.Resummed;
            var data = new Text(DataUsed(estimate, update.Stimuli.Count));
            table.AddRow([data, new Text("resummed"), .. Values(resummed, estimate), VerdictText(estimate.Verdict)]);
            foreach (var method in MethodTable.Measuring.In(~Methods.Resummed))
            {
                if (estimate.ValuesOf(method) is { } values)
                {
                    table.AddRow([Text.Empty, new Text(method.Name()), .. Values(values, estimate)]);
                }
            }
        }

        return table;
    }

    private static string DataUsed(V1.Estimate estimate, int stimuli)
    {
        var stimulus = estimate.Stimulus.Length > 0 ? estimate.Stimulus : "all stimuli";
        var size = Invariant($"{estimate.Units / estimate.History} units, {estimate.Repeats} repeats");
        string[] parts = [estimate.Population, stimuli == 1 ? "" : stimulus, size];
        return string.Join(", ", parts.Where(part => part.Length > 0));
    }

    private static Text VerdictText(V1.Verdict verdict) =>
        verdict switch
        {
            V1.Verdict.Holds => new("HOLDS", new(Color.Green)),
            V1.Verdict.OutOfRange => new("OUT_OF_RANGE", new(Color.Red)),
            V1.Verdict.TooFewRepeats => new("TOO_FEW_REPEATS", new(Color.Yellow)),
            _ => new("UNCHECKED", new(Color.Yellow)),
        };

    private static IEnumerable<Text> Values(V1.MethodEstimate? method, V1.Estimate estimate)
    {
        if (method is null)
        {
            return [new("-"), new("-"), new("-")];
        }

        var information = Rate(method.Information, estimate.BinSeconds, "0.00");
        var perUnit = method.Information.Value / estimate.BinSeconds / estimate.Units * estimate.History;
        var synergy = Rate(method.NoiseSynergy, estimate.BinSeconds, "+0.00;-0.00;0.00");
        return [new(information), new(Invariant($"{perUnit:0.00}")), new(synergy)];
    }

    private static string Rate(V1.Measurement value, double seconds, string format) =>
        (value.Value / seconds).ToString(format, System.Globalization.CultureInfo.InvariantCulture)
        + (value.HasHigh ? Invariant($" ± {(value.High - value.Low) / 2 / seconds:0.00}") : "");
}
