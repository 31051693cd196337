using System.Text.Json;
using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Inference;

namespace NoiseSynergy.Reports.Export;

/// <summary>
/// An estimate as cells of a table. Scripts rely on positions, so the first part never grows, and the last ends a row.
/// </summary>
internal static class EstimateColumns
{
    private const Methods InFirst = Methods.Resummed | Methods.Chain | Methods.Direct;

    private static readonly string[] Quantities = ["information", "synergy"];
    private static readonly string[] Ends = ["", "_low", "_high"];

    public static string[] FirstNames { get; } =
    ["units", "bins", "repeats", "bin_seconds", "verdict", .. Names(InFirst)];

    public static string[] LastNames { get; } =
    [.. Names("answer"), "answer_method", "answer_floor", "answer_ceiling", "answer_summary", .. Names(~InFirst)];

    public static string[] AnytimeNames { get; } = [.. Names("anytime")];

    public static IEnumerable<object?> Anytime(MethodEstimate? of) => Cells(of?.Information, of?.NoiseSynergy);

    public static object?[] First(Estimate estimate, double binSeconds) =>
        [
            estimate.Units,
            estimate.Bins,
            estimate.Repeats,
            binSeconds,
            JsonNamingPolicy.SnakeCaseUpper.ConvertName(estimate.Verdict.ToString()),
            .. Cells(estimate, InFirst),
        ];

    public static object?[] Last(Estimate estimate)
    {
        var answer = estimate.Answer;
        return
        [
            .. Cells(answer?.Information, answer?.NoiseSynergy),
            answer?.Method,
            answer?.Floor,
            answer?.Ceiling,
            answer?.Summary,
            .. Cells(estimate, ~InFirst),
        ];
    }

    private static IEnumerable<string> Names(Methods methods) =>
        MethodTable.Measuring.In(methods).SelectMany(method => Names(method.FieldName()));

    private static IEnumerable<string> Names(string prefix) =>
        from quantity in Quantities
        from end in Ends
        select $"{prefix}_{quantity}{end}";

    private static IEnumerable<object?> Cells(Estimate estimate, Methods methods) =>
        MethodTable
            .Measuring.In(methods)
            .Select(method => method.Read(estimate))
            .SelectMany(values => Cells(values?.Information, values?.NoiseSynergy));

    public static IEnumerable<object?> Cells(params Measurement?[] values) =>
        values.SelectMany(value => new object?[] { value?.Value, value?.Low, value?.High });
}
