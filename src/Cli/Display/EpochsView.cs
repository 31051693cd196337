using Spectre.Console;
using Spectre.Console.Rendering;
using static System.FormattableString;

namespace NoiseSynergy.Cli.Display;

/// <summary>Epochs and their comparisons, in bits per second. They fit 80 columns.</summary>
internal static class EpochsView
{
    private const string Plain = "0.00",
        Signed = "+0.00;-0.00;0.00";

    public static IEnumerable<IRenderable> Render(V1.Update update)
    {
        if (update.Epochs.Count == 0)
        {
            yield break;
        }

        var table = new Table()
            .Border(TableBorder.Rounded)
            .AddColumns("Epoch", "Information\nbit/s (95%)", "Noise synergy\nbit/s (95%)", "Firing\nHz");
        foreach (var column in table.Columns.Skip(1))
        {
            column.NoWrap();
        }

        var seconds = update.Epochs[0].Estimate.BinSeconds;
        void Add(string name, V1.Measurement? information, string format, V1.Measurement? synergy, string rate) =>
            table.AddRow(
                new Text(name),
                new Text(TrialsView.Interval(information, format, per: seconds)),
                new Text(TrialsView.Interval(synergy, Signed, per: seconds)),
                new Text(rate)
            );
        foreach (var epoch in update.Epochs)
        {
            var (of, noun) = (epoch.Estimate, epoch.Estimate.Stimuli > 1 ? "trials" : "repeats");
            Add(
                Invariant($"{epoch.Name}{In(of.Population)}\n{of.Trials} {noun}"),
                of.Answer?.Information,
                Plain,
                of.Answer?.NoiseSynergy,
                Invariant($"{epoch.Rate:0.00}")
            );
        }

        foreach (var change in update.Comparisons)
        {
            Add(
                NameOf(change),
                change.Information,
                Signed,
                change.NoiseSynergy,
                TrialsView.Interval(change.Rate, Signed)
            );
            if (change.RateMatched is { } matched)
            {
                Add("at equal rates", matched.Information, Signed, matched.NoiseSynergy, "");
            }
        }

        yield return table;
        foreach (var change in update.Comparisons)
        {
            yield return new Text($"{NameOf(change)}: {change.Summary}", new(decoration: Decoration.Bold));
            if (change.Forecast is { HasMoreRepeats: false } or { MoreRepeats: > 0 })
            {
                yield return new Text($"  {change.Forecast.Summary}");
            }

            foreach (var pair in change.Discriminations.Where(pair => pair.Accuracy is not null))
            {
                var dPrime = pair.DPrimeSquared is null ? "" : $", and d'² by {By(pair.DPrimeSquared)}";
                yield return new Text(
                    $"  {pair.First} against {pair.Second}: accuracy changed by {By(pair.Accuracy)}{dPrime}."
                );
            }
        }
    }

    private static string By(V1.Measurement change) =>
        TrialsView.Interval(change, Signed, " (") + (change.HasHigh ? ")" : "");

    private static string In(string population) => population.Length > 0 ? $" in {population}" : "";

    private static string NameOf(V1.Comparison change) => $"{change.From} to {change.To}{In(change.Population)}";
}
