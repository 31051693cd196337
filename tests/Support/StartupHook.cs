using System.Globalization;

/// <summary>
/// Gives every thread of a child process a culture with decimal commas, another minus sign and other date separators.
/// It is built by hand, so it needs no ICU. The runtime finds this class by its name, outside any namespace.
/// </summary>
internal static class StartupHook
{
    /// <summary>The first line on standard error: -1.5, as a pool thread of the child writes it.</summary>
    public const string Proof = "−1,5";

    public static (string Name, string Value) Variable =>
        ("DOTNET_STARTUP_HOOKS", typeof(StartupHook).Assembly.Location);

    public static void Initialize()
    {
        var culture = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        var (numbers, dates) = (culture.NumberFormat, culture.DateTimeFormat);
        numbers.NumberDecimalSeparator = numbers.PercentDecimalSeparator = ",";
        numbers.NumberGroupSeparator = numbers.PercentGroupSeparator = ".";
        numbers.NegativeSign = "−";
        numbers.NaNSymbol = "epäluku";
        numbers.PositiveInfinitySymbol = "∞";
        dates.TimeSeparator = dates.DateSeparator = ".";
        CultureInfo.DefaultThreadCurrentCulture = culture;

        var written = Task.Run(() => (-1.5).ToString(CultureInfo.CurrentCulture)).GetAwaiter().GetResult();
        using var error = new StreamWriter(Console.OpenStandardError());
        error.WriteLine(written);
    }
}
