namespace NoiseSynergy.Benchmarks;

/// <summary>Prints tables a row at a time, as the rows are measured.</summary>
internal static class Markdown
{
    public static void Header(params string[] headings)
    {
        Console.WriteLine();
        Row(headings);
        Row([.. headings.Select(_ => "---")]);
    }

    public static string Number(double value, string format) =>
        double.IsNaN(value) ? "none" : value.ToString(format, System.Globalization.CultureInfo.InvariantCulture);

    public static void Row(params string[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");
}
