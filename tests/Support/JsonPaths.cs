using System.Text.Json.Nodes;

namespace NoiseSynergy.Tests.Support;

internal static class JsonPaths
{
    /// <summary>The number at a dotted path, such as "plugIn.pairs".</summary>
    public static double Number(this JsonNode node, string path) =>
        path.Split('.').Aggregate(node, (parent, name) => parent[name]!).GetValue<double>();
}
