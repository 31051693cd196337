using System.Globalization;
using NoiseSynergy.Streaming.Model;
using Spectre.Console;
using Spectre.Console.Rendering;
using static System.FormattableString;

namespace NoiseSynergy.Cli.Display;

/// <summary>Tuning curves, the confusion matrix and discriminations. They fit 80 columns.</summary>
internal static class TrialsView
{
    private const string Bars = "▁▂▃▄▅▆▇█",
        Shades = "·░▒▓█";

    // More stimuli than fit are shown in blocks of neighbours.
    private const int MostBars = 36,
        MostRows = 12;
    private const int CurvesShown = 5,
        NameWidth = 18;

    public static IEnumerable<IRenderable> Render(V1.Update update)
    {
        if (update.Tuning is { } tuning)
        {
            foreach (var line in Curves(tuning).Concat(Confusion(tuning)))
            {
                yield return new Text(line);
            }
        }

        if (update.Discriminations.Count > 0)
        {
            yield return Discriminations(update.Discriminations);
        }

        foreach (var noted in update.Discriminations.Where(each => each.Note.Length > 0))
        {
            yield return new Text($"{NameOf(noted).ReplaceLineEndings(" ")}: {noted.Note}");
        }
    }

    public static string Interval(V1.Measurement? of, string format, string between = "\n", double per = 1)
    {
        string Show(double value) => (value / per).ToString(format, CultureInfo.InvariantCulture);
        return of is null ? "-" : Show(of.Value) + (of.HasHigh ? $"{between}{Show(of.Low)} to {Show(of.High)}" : "");
    }

    private static string Label(string name) => Names.Excerpt(name, NameWidth - 3).PadRight(NameWidth);

    private static int Block(V1.Tuning tuning, int most) => (tuning.Stimuli.Count + most - 1) / most;

    private static IEnumerable<string> Curves(V1.Tuning tuning)
    {
        var block = Block(tuning, MostBars);
        var blocks = block > 1 ? Invariant($", {block} to a bar") : "";
        yield return $"Tuning of the most selective units, from '{Names.Excerpt(tuning.Stimuli[0])}' "
            + $"to '{Names.Excerpt(tuning.Stimuli[^1])}'{blocks}:";
        foreach (var curve in tuning.Curves.Take(CurvesShown))
        {
            double[] rates = [.. curve.Rates.Chunk(block).Select(neighbours => neighbours.Average())];
            var (least, most) = (rates.Min(), rates.Max());
            var bars = rates.Select(rate =>
                Bars[most > least ? (int)Math.Round((rate - least) / (most - least) * (Bars.Length - 1)) : 0]
            );
            yield return Invariant($"  {Label(curve.Unit)} {string.Concat(bars)} {least:0.#} to {most:0.#} Hz");
        }
    }

    private static IEnumerable<string> Confusion(V1.Tuning tuning)
    {
        if (!tuning.HasAccuracy)
        {
            yield break;
        }

        var block = Block(tuning, MostRows);
        var blocks = block > 1 ? Invariant($", {block} to a row") : "";
        yield return Invariant($"A linear decoder names {100 * tuning.Accuracy:0.#}% of held-out trials ")
            + Invariant($"rightly; chance is {100.0 / tuning.Stimuli.Count:0.#}%.");
        yield return $"Confusion, with the stimulus shown down and the one named across{blocks}:";
        var rows = tuning.Confusion.ToLookup(cell => (int)cell.Shown / block);
        foreach (var row in Enumerable.Range(0, rows.Count))
        {
            double Share(int column) =>
                (double)rows[row].Where(cell => cell.Decoded / block == column).Sum(cell => cell.Trials)
                / rows[row].Sum(cell => cell.Trials);

            // The root shows the rarer confusions too.
            var cells = Enumerable
                .Range(0, rows.Count)
                .Select(column => new string(
                    Shades[(int)Math.Min(Shades.Length - 1, Math.Sqrt(Share(column)) * Shades.Length)],
                    2
                ));
            var right = Invariant($"{100 * Share(row):0}%").PadLeft(4);
            yield return $"  {Label(tuning.Stimuli[row * block])} {string.Concat(cells)} {right}";
        }
    }

    private static string NameOf(V1.Discrimination of) =>
        $"{of.First}\nagainst {of.Second}" + (of.Population.Length > 0 ? $"\nin {of.Population}" : "");

    private static Table Discriminations(IEnumerable<V1.Discrimination> all)
    {
        var table = new Table()
            .Border(TableBorder.Rounded)
            .AddColumns("Stimuli", "Measure", "Real\n(95%)", "Shuffled\n(95%)", "Blind to\ncorrelations");
        foreach (var column in table.Columns.Skip(1))
        {
            column.NoWrap();
        }

        void Add(string name, string measure, string format, params V1.Measurement?[] values) =>
            table.AddRow([
                new Text(name),
                new Text(measure),
                .. values.Select(value => new Text(Interval(value, format))),
            ]);
        foreach (var of in all)
        {
            Add(NameOf(of), "accuracy", "0.00", of.Accuracy, of.ShuffledAccuracy, of.IndependentDecoderAccuracy);
            if (of.DPrimeSquared is not null)
            {
                Add(
                    "",
                    of.DPrimeSquaredIsFloor ? "d'² floor" : "d'²",
                    "0.0#",
                    of.DPrimeSquared,
                    of.ShuffledDPrimeSquared
                );
            }
        }

        return table;
    }
}
