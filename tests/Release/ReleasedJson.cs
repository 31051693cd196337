using System.Text.Json;
using System.Text.Json.Nodes;

namespace NoiseSynergy.Tests.Release;

/// <summary>Compares output with the release's. New fields, warnings and notes may appear.</summary>
internal static class ReleasedJson
{
    // Another processor's vector width changes the order of sums. The chain's regressions run in single precision.
    private const double Tolerance = 1e-9;
    private const double ChainTolerance = 1e-4;

    // Judgements, wording, the wall clock and the build: these fields must be there, with any value of their type.
    private static readonly HashSet<string> Free =
    [
        "verdict",
        "reason",
        "forecast",
        "message",
        "lastBatch",
        "evaluated",
        "estimatedBytes",
        "version",
        "command",
    ];

    // On the kind of processor that made the fixtures, the numbers can be held to the last bit.
    private static readonly bool Exact = Environment.GetEnvironmentVariable("RELEASE_EXACT") == "1";

    public static void AssertKept(JsonNode released, JsonNode current) => Differences(released, current).AssertNone();

    /// <summary>Fails with every line in full, which <c>Assert.Empty</c> would cut short.</summary>
    public static void AssertNone(this IEnumerable<string> breaks)
    {
        var report = string.Join(Environment.NewLine, breaks);
        Assert.True(report.Length == 0, $"The release is broken:{Environment.NewLine}{report}");
    }

    public static IEnumerable<string> Differences(JsonNode? released, JsonNode? current, string path = "")
    {
        var name = path[(path.LastIndexOf('.') + 1)..];
        return (released, current) switch
        {
            _ when Free.Contains(name) && released?.GetValueKind() == current?.GetValueKind() => [],
            (JsonObject old, JsonObject now) => old.SelectMany(field =>
                now.ContainsKey(field.Key)
                    ? Differences(field.Value, now[field.Key], $"{path}.{field.Key}")
                    : [$"{path}.{field.Key} is gone"]
            ),
            (JsonArray old, JsonArray now) when name is "warnings" or "notes" => old.Where(warning =>
                    now.All(other => Differences(warning, other).Any())
                )
                .Select(warning => $"{path} has lost {warning}"),
            (JsonArray old, JsonArray now) when old.Count == now.Count => old.SelectMany(
                (item, i) => Differences(item, now[i], $"{path}[{i}]")
            ),
            _ when JsonNode.DeepEquals(released, current) || AreClose(released, current, path) => [],
            _ => [$"{path} was {released?.ToJsonString()}, and is {current?.ToJsonString()}"],
        };
    }

    private static bool AreClose(JsonNode? released, JsonNode? current, string path)
    {
        if ((released?.GetValueKind(), current?.GetValueKind()) is not (JsonValueKind.Number, JsonValueKind.Number))
        {
            return false;
        }

        var tolerance = path.Contains(".chain", StringComparison.Ordinal) ? ChainTolerance : Tolerance;
        return Math.Abs((double)released! - (double)current!) <= (Exact ? 0 : tolerance);
    }
}
