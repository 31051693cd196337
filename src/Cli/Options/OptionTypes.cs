using System.CommandLine;
using System.Globalization;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Cli.Options;

/// <summary>Kinds of option that several commands use. None depends on the locale.</summary>
internal static class OptionTypes
{
    public static Option<Duration?> Duration(string name, string description) =>
        Parsed<Duration?>(name, description, "a duration with its unit, such as 20ms or 6.66s", text =>
            Streaming.Model.Duration.TryParse(text, out var value) ? value : null
        );

    public static Option<double?> Number(
        string name,
        string description,
        double least = double.MinValue,
        double most = double.MaxValue
    ) =>
        Parsed(name, description, "a number" + Range(least, most), text =>
            ToNumber(text) is { } value && value >= least && value <= most ? value : (double?)null
        );

    public static Option<int?> Whole(string name, string description, int least, int most = int.MaxValue)
    {
        int? Parse(string text) =>
            int.TryParse(text, CultureInfo.InvariantCulture, out var value) && value >= least && value <= most
                ? value
                : null;

        var range = Range(least, most == int.MaxValue ? double.MaxValue : most);
        return Parsed(name, description, "a whole number" + range, Parse);
    }

    public static Option<string[]?> List(string name, string description) =>
        Parsed(name, description, "a list such as A,B", ToList);

    public static Option<double?> Speed(string description) =>
        Parsed("--speed", description, "a number above 0, or max", ToSpeed);

    public static Option<bool> Flag(string name, string description) =>
        new(name) { Description = description, Arity = ArgumentArity.Zero };

    /// <summary>
    /// An option whose text <paramref name="parse"/> turns into a value, or into null if it is not
    /// <paramref name="expected"/>.
    /// </summary>
    public static Option<T?> Parsed<T>(string name, string description, string expected, Func<string, T?> parse) =>
        new(name)
        {
            Description = description,
            Arity = ArgumentArity.ExactlyOne,
            CustomParser = result =>
            {
                var value = parse(result.Tokens[0].Value);
                if (value is null)
                {
                    result.AddError($"{name} is '{result.Tokens[0].Value}', but must be {expected}.");
                }

                return value;
            },
        };

    /// <summary>Adds an option to a command and returns it, for its value to be read later.</summary>
    public static Option<T> On<T>(this Option<T> option, Command command)
    {
        command.Add(option);
        return option;
    }

    /// <summary>A list that was given, or null. The parser itself makes one that was not given empty.</summary>
    public static T? GetList<T>(this ParseResult given, Option<T?> option)
        where T : class => given.GetResult(option) is null ? null : given.GetValue(option);

    public static string[] Split(string list) =>
        list.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);

    public static double? ToNumber(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && double.IsFinite(value)
            ? value
            : null;

    private static string[]? ToList(string text) =>
        text == "none" ? []
        : Split(text) is [_, ..] items ? items
        : null;

    private static double? ToSpeed(string text)
    {
        var speed = text == "max" ? double.PositiveInfinity : ToNumber(text);
        return speed > 0 ? speed : null;
    }

    private static string Range(double least, double most) =>
        least == double.MinValue ? ""
        : most == double.MaxValue ? FormattableString.Invariant($" from {least} up")
        : FormattableString.Invariant($" from {least} to {most}");
}
