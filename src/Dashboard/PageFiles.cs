using Microsoft.AspNetCore.Http;
using NoiseSynergy.Reports.Views;

namespace NoiseSynergy.Dashboard;

/// <summary>
/// The files of the live page, as one folder: those it shares with the report, and its own scripts in Page.
/// </summary>
internal static class PageFiles
{
    public static IResult Serve(string name)
    {
        var file = Assets.Names.Contains(name) ? Assets.Open(name) : OpenLiveOnly(name);
        return file is null ? Results.NotFound() : Results.Stream(file, Assets.ContentType(name));
    }

    private static Stream? OpenLiveOnly(string name) => typeof(PageFiles).Assembly.GetManifestResourceStream(name);
}
