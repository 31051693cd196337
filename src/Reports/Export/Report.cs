using System.Text;
using System.Text.Json;
using NoiseSynergy.Reports.Views;

namespace NoiseSynergy.Reports.Export;

/// <summary>The dashboard's own page as one file, with its scripts, styles and data inside.</summary>
internal static class Report
{
    private const string Start = "<!-- resources -->";
    private const string End = "<!-- /resources -->";

    /// <summary><paramref name="arguments"/> are those of the command that makes it again.</summary>
    public static void Write(Results results, IEnumerable<string> arguments, Stream output)
    {
        var data = new
        {
            results.Status,
            Command = Shell.Line(arguments.Prepend("noisesynergy")),
            Written = DateTimeOffset.UtcNow,
            Raster = RasterView.Of(results.Details.Selection, ""),
            Pairs = PairsView.Of(results.Details),
            Figures = FiguresView.Of(results.Details),
            Saturation = SaturationView.Of(results.Details),
        };

        // Modules in data URLs cannot import by relative path, so they import by bare name through a map.
        var imports = Assets
            .Names.Where(name => name.EndsWith(".js", StringComparison.Ordinal) && name != "plotly.js")
            .Order(StringComparer.Ordinal)
            .ToDictionary(name => name, ModuleUrl);
        var page = Assets.Text("index.html");
        using var writer = new StreamWriter(output, leaveOpen: true);
        writer.Write(page.AsSpan(0, page.IndexOf(Start, StringComparison.Ordinal)));
        writer.Write(
            $"""
            <style>{Assets.Text("style.css")}</style>
            <script type="application/json" id="report-data">{JsonSerializer.Serialize(data, PageJson.Options)}</script>
            <script>{Assets.Text("plotly.js")}</script>
            <script type="importmap">{JsonSerializer.Serialize(new { imports })}</script>
            <script type="module">import "report.js";</script>
            """
        );
        writer.Write(page.AsSpan(page.IndexOf(End, StringComparison.Ordinal) + End.Length));
    }

    private static string ModuleUrl(string name)
    {
        var source = Assets.Text(name).Replace("from \"./", "from \"", StringComparison.Ordinal);
        return "data:text/javascript;charset=utf-8;base64," + Convert.ToBase64String(Encoding.UTF8.GetBytes(source));
    }
}
