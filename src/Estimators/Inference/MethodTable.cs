using System.Text.Json;
using NoiseSynergy.Estimators.Chain;
using NoiseSynergy.Estimators.Decoding;
using NoiseSynergy.Estimators.Direct;
using NoiseSynergy.Estimators.Paper;
using NoiseSynergy.Estimators.Resummed;
using NoiseSynergy.Estimators.SmallBin;

namespace NoiseSynergy.Estimators.Inference;

/// <summary>Every method. Intervals, the trend, messages, options, tables and exports follow from this list.</summary>
internal static class MethodTable
{
    /// <summary>In the order of rows and columns, on which scripts rely. A new method goes last.</summary>
    public static IReadOnlyList<IMethod> All { get; } =
    [
        new ResummedMethod(),
        new ChainMethod(),
        new DirectMethod(),
        new PaperMethod(),
        new SmallBinMethod(),
        new DecoderMethod(),
    ];

    /// <summary>Those that measure information and noise synergy.</summary>
    public static IReadOnlyList<IMethod> Measuring { get; } = [.. All.Where(method => method.MeasuresSynergy)];

    /// <summary>The methods that take part in the trend.</summary>
    public static Methods InTrend { get; } = Measuring.Flags();

    /// <summary>As people type and read it, such as small-bin.</summary>
    public static string Name(this IMethod method) => JsonNamingPolicy.KebabCaseLower.ConvertName($"{method.Flag}");

    /// <summary>In messages and exports, such as small_bin.</summary>
    public static string FieldName(this IMethod method) => method.Name().Replace('-', '_');

    public static IEnumerable<IMethod> In(this IEnumerable<IMethod> methods, Methods wanted) =>
        methods.Where(method => wanted.HasFlag(method.Flag));

    public static Methods Flags(this IEnumerable<IMethod> methods) =>
        methods.Aggregate(Methods.None, (all, method) => all | method.Flag);
}
