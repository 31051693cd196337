using System.Collections;
using System.Collections.Concurrent;
using System.Reflection;
using static System.FormattableString;

namespace NoiseSynergy.Estimators;

/// <summary>
/// The gate between the estimators and all that shows, stores or returns a value. A computation that finds itself
/// broken throws an <see cref="ArithmeticException"/>, as the checks here do.
/// </summary>
internal static class Soundness
{
    // A score this many half-widths below zero is no chance.
    private const double HalfWidthsBelowZero = 2;

    // In bits. An end may pass its bound by rounding.
    private const double Rounding = 1e-9;

    private const string NotFinite = "is not a finite number";

    private static readonly ConcurrentDictionary<Type, PropertyInfo[]> Parts = [];

    /// <summary>
    /// Any result, once every number in its public properties, at any depth, is found finite and within its bounds.
    /// </summary>
    public static T Checked<T>(T result)
    {
        Check(result, "A result");
        return result;
    }

    /// <summary>
    /// For what an answer is made from, in bits, before its values are clipped to their bounds. Clipping would
    /// otherwise turn a broken fit into "no information".
    /// </summary>
    /// <param name="score">The decoder's mean score.</param>
    /// <param name="floor">What another fit reached on held-out repeats.</param>
    /// <param name="information">The interval that the score led to.</param>
    public static void CheckFit(double score, double floor, Measurement information)
    {
        if (score + HalfWidthsBelowZero * (information.High - information.Value) < -Rounding)
        {
            throw Unsound($"The decoder scores {score:0.###} bits, where guessing scores 0.");
        }

        if (floor > information.High + Rounding)
        {
            throw Unsound(
                $"Every fifth repeat supports {floor:0.###} bits, and all together at most {information.High:0.###}."
            );
        }
    }

    private static void Check(object? part, string name)
    {
        if (Fault(part) is { } fault)
        {
            throw Unsound($"{name} {fault}.");
        }

        if (part is IEnumerable items and not (string or float[] or double[] or int[] or byte[]))
        {
            foreach (var item in items)
            {
                Check(item, name);
            }
        }
        else if (part is not (null or Measurement))
        {
            foreach (var property in Parts.GetOrAdd(part.GetType(), PartsOf))
            {
                Check(property.GetValue(part), property.Name);
            }
        }
    }

    private static string? Fault(object? part) =>
        part switch
        {
            double one when !double.IsFinite(one) => NotFinite,
            double[] many when !Array.TrueForAll(many, double.IsFinite) => NotFinite,
            float[] many when !Array.TrueForAll(many, float.IsFinite) => NotFinite,
            Measurement of when !double.IsFinite(of.Value + (of.Low ?? 0) + (of.High ?? 0)) => NotFinite,
            Measurement of when of.Low > of.Value + Rounding || of.High < of.Value - Rounding =>
                "is outside its own interval",
            Answer { Information: var (value, low, high) } answer
                when (low ?? value) < -Rounding
                    || answer.Floor > value + Rounding
                    || (high ?? value) > answer.Ceiling + Rounding => "is not between its floor and its ceiling",
            _ => null,
        };

    private static PropertyInfo[] PartsOf(Type type) =>
        type.Assembly.FullName!.StartsWith(nameof(NoiseSynergy), StringComparison.Ordinal)
            ? Array.FindAll(type.GetProperties(BindingFlags.Public | BindingFlags.Instance), property =>
                !(property.PropertyType.IsEnum || property.PropertyType == typeof(int))
            )
            : [];

    private static ArithmeticException Unsound(FormattableString reason) => new(Invariant(reason));
}
