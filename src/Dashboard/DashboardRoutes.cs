using System.Text.Json;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using NoiseSynergy.Reports.Export;
using NoiseSynergy.Reports.Views;
using NoiseSynergy.Streaming.Evaluation.Details;
using NoiseSynergy.Streaming.Experiments;
using NoiseSynergy.Streaming.Model;
using Http = Microsoft.AspNetCore.Http.Results;
using Results = NoiseSynergy.Reports.Export.Results;

namespace NoiseSynergy.Dashboard;

/// <summary>
/// Serves the page. It polls, so the server keeps nothing for a tab, and one that freezes or closes costs nothing.
/// Everything under /internal belongs to the page of the same version; programs use gRPC.
/// </summary>
internal static class DashboardRoutes
{
    // Plotly styles its charts inline and draws heat maps as data images.
    private const string Policy =
        "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; "
        + "frame-ancestors 'none'; form-action 'self'";

    public static void MapDashboard(this WebApplication app, Func<string> grpcAddress, IFileCommands? commands)
    {
        var panels = new Panels();
        var routes = app.MapGroup("").AddEndpointFilter(GuardAsync);
        routes.MapGet("/", () => PageFiles.Serve("index.html"));
        routes.MapGet("/internal/page/{name}", PageFiles.Serve);
        routes.MapGet("/internal/experiments", (ExperimentHub hub) => List(hub, grpcAddress()));
        routes.MapGet("/internal/status", async ([AsParameters] Query query) =>
            Json(StatusView.Of((await query.OpenAsync()).State, query.Choice))
        );
        routes.MapGet("/internal/panel/{name}", async (string name, [AsParameters] Query query, string? unit) =>
            Json(await panels.GetAsync(await query.OpenAsync(), name, query.Choice, unit ?? "", query.Cancellation))
        );
        routes.MapPost("/internal/change", async ([AsParameters] Query query, HttpRequest request) =>
        {
            var change = await ReadChangeAsync(request, query.Cancellation);
            await change.ApplyAsync(await query.OpenAsync(), query.Cancellation);
            return Json(true);
        });
        if (commands is not null)
        {
            var dropped = new DroppedFiles(commands);
            routes.MapPost("/internal/files/{action}", async (string action, HttpContext context, ExperimentHub hub) =>
                Http.Text(await dropped.RunAsync(action == "analyze", context, hub))
            );
        }

        routes.MapGet("/internal/report", ([AsParameters] Query query) =>
            DownloadAsync(query, ".html", "text/html", (results, file) =>
                Report.Write(results, query.Reproduction, file)
            )
        );
        routes.MapGet("/internal/archive", ([AsParameters] Query query) =>
            DownloadAsync(query, ".zip", "application/zip", Archive.Write)
        );
    }

    private static IResult List(ExperimentHub hub, string grpc)
    {
        var experiments = hub.All.Reverse().Select(entry => new { Name = entry.Key, entry.Value.Finished });
        return Json(
            new
            {
                grpc,
                hub.Problems,
                experiments,
            }
        );
    }

    private static async Task<Change> ReadChangeAsync(HttpRequest request, CancellationToken cancellation)
    {
        try
        {
            var change = await request.ReadFromJsonAsync<Change>(cancellation) ?? throw new JsonException();
            return change with { Text = change.Text ?? "", Stimulus = change.Stimulus ?? "" };
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            throw Refuse.Invalid($"The request is not the JSON of a change. Reload the page.");
        }
    }

    private static IResult Json(object value) => Http.Json(value, PageJson.Options);

    private static async Task<IResult> DownloadAsync(
        Query query,
        string ending,
        string type,
        Action<Results, Stream> write
    )
    {
        var results = await Results.ComputeAsync(await query.OpenAsync(), query.Choice, query.Cancellation);
        var file = new MemoryStream();
        await Task.Factory.StartNew(
            () => write(results, file),
            query.Cancellation,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
        file.Position = 0;
        return Http.File(file, type, Names.ForFile(query.Experiment) + ending);
    }

    private static async ValueTask<object?> GuardAsync(
        EndpointFilterInvocationContext context,
        EndpointFilterDelegate next
    )
    {
        var headers = context.HttpContext.Response.Headers;
        headers.ContentSecurityPolicy = Policy;
        headers.XContentTypeOptions = "nosniff";
        headers.CacheControl = "no-store";
        try
        {
            return await next(context);
        }
        catch (RefusedException refused)
        {
            var status =
                refused.Refusal == Refusal.NotFound ? StatusCodes.Status404NotFound : StatusCodes.Status400BadRequest;
            return Http.Text(refused.Message, statusCode: status);
        }
    }

    private readonly record struct Query(
        string Experiment,
        string? Population,
        string? Stimulus,
        bool? Saturation,
        ExperimentHub Hub,
        CancellationToken Cancellation
    )
    {
        public ValueTask<Experiment> OpenAsync() => Hub.GetAsync(Experiment, Cancellation);

        /// <summary>The journal holds the analysis too.</summary>
        public string[] Reproduction =>
            [
                "analyze",
                Hub.Stored(Experiment).Summary.Journal,
                "--report",
                "report.html",
                .. Population is [_, ..] ? ["--details-population", Population] : Array.Empty<string>(),
                .. Stimulus is [_, ..] ? ["--details-stimulus", Stimulus] : Array.Empty<string>(),
                .. Saturation == true ? ["--details", "saturation"] : Array.Empty<string>(),
            ];

        public DetailsRequest Choice =>
            new(Saturation == true ? Sections.Saturation : Sections.None, Population ?? "", Stimulus ?? "");
    }
}
