using System.Reflection;

namespace NoiseSynergy.Reports.Views;

/// <summary>The page's files, which are embedded in this assembly.</summary>
internal static class Assets
{
    private static readonly Assembly Own = typeof(Assets).Assembly;

    public static IReadOnlyList<string> Names { get; } = Own.GetManifestResourceNames();

    public static string Version { get; } =
        Own.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;

    public static Stream Open(string name) => Own.GetManifestResourceStream(name)!;

    public static string Text(string name)
    {
        using var reader = new StreamReader(Open(name));
        return reader.ReadToEnd();
    }

    public static string ContentType(string name) =>
        Path.GetExtension(name) switch
        {
            ".html" => "text/html; charset=utf-8",
            ".css" => "text/css; charset=utf-8",
            _ => "text/javascript; charset=utf-8",
        };
}
