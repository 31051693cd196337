using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using NoiseSynergy.Dashboard.Export;
using NoiseSynergy.Dashboard.Views;
using NoiseSynergy.Streaming;
using NoiseSynergy.Streaming.Details;
using Http = Microsoft.AspNetCore.Http.Results;
using Results = NoiseSynergy.Dashboard.Export.Results;

namespace NoiseSynergy.Dashboard;

/// <summary>
/// Serves the page. It polls, so the server keeps nothing for a tab, and one that freezes or closes costs nothing.
/// Everything under /internal belongs to the page of the same version; programs use gRPC.
/// </summary>
internal static class DashboardRoutes
{
    // Plotly styles its charts inline and draws heat maps as data images.
    private const string Policy = "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; frame-ancestors 'none'; form-action 'self'";

    public static void MapDashboard(this WebApplication app, ExperimentHub hub, Func<string> grpcAddress)
    {
        var panels = new PanelCache();
        var routes = app.MapGroup("").AddEndpointFilter(GuardAsync);
        routes.MapGet("/", () => Asset("index.html"));
        routes.MapGet("/internal/page/{name}", (string name) => Assets.Names.Contains(name) ? Asset(name) : Http.NotFound());
        routes.MapGet("/internal/experiments", () => Json(new
        {
            Grpc = grpcAddress(),
            Experiments = hub.All.Reverse().Select(experiment => new { experiment.Name, experiment.State.Snapshot.Finished }),
        }));
        routes.MapGet("/internal/status", ([AsParameters] Query query) => Json(StatusView.Of(hub.Get(query.Experiment), query.Choice)));
        routes.MapGet("/internal/panel/{name}", async (string name, [AsParameters] Query query, string? unit, CancellationToken cancellation) =>
            Json(await panels.GetAsync(hub.Get(query.Experiment), name, query.Choice, unit ?? "", cancellation)));
        routes.MapPost("/internal/change", async ([AsParameters] Query query, Change change, CancellationToken cancellation) =>
        {
            await change.ApplyAsync(hub.Get(query.Experiment), cancellation);
            return Json(true);
        });
        routes.MapGet("/internal/report", ([AsParameters] Query query, CancellationToken cancellation) => DownloadAsync(hub, query, ".html", "text/html", Report.Write, cancellation));
        routes.MapGet("/internal/archive", ([AsParameters] Query query, CancellationToken cancellation) => DownloadAsync(hub, query, ".zip", "application/zip", Archive.Write, cancellation));
    }

    private static IResult Asset(string name) => Http.Stream(Assets.Open(name), Assets.ContentType(name));

    private static IResult Json(object value) => Http.Json(value, PageJson.Options);

    private static async Task<IResult> DownloadAsync(ExperimentHub hub, Query query, string ending, string type, Action<Results, Stream> write, CancellationToken cancellation)
    {
        var results = await Results.ComputeAsync(hub.Get(query.Experiment), query.Choice, cancellation);
        var file = new MemoryStream();
        await Task.Factory.StartNew(() => write(results, file), cancellation, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        file.Position = 0;
        return Http.File(file, type, Streaming.Setup.Names.ForFile(query.Experiment) + ending);
    }

    private static async ValueTask<object?> GuardAsync(EndpointFilterInvocationContext context, EndpointFilterDelegate next)
    {
        var headers = context.HttpContext.Response.Headers;
        (headers.ContentSecurityPolicy, headers.XContentTypeOptions, headers.CacheControl) = (Policy, "nosniff", "no-store");
        try
        {
            return await next(context);
        }
        catch (RefusedException refused)
        {
            return Http.Text(refused.Message, statusCode: refused.Refusal == Refusal.NotFound ? StatusCodes.Status404NotFound : StatusCodes.Status400BadRequest);
        }
    }

    private readonly record struct Query(string Experiment, string? Population, string? Stimulus)
    {
        public DetailsRequest Choice => new(Sections.None, Population ?? "", Stimulus ?? "");
    }
}
