using System.Text.Json;
using System.Text.Json.Serialization;

namespace NoiseSynergy.Reports.Views;

/// <summary>
/// How views reach the page. The default encoder escapes angle brackets, so the text is safe inside a script element.
/// </summary>
internal static class PageJson
{
    public static JsonSerializerOptions Options { get; } =
        new(JsonSerializerDefaults.Web) { Converters = { new JsonStringEnumConverter() } };
}
