using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using NoiseSynergy.Streaming.Experiments;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Dashboard;

/// <summary>What the command line does with a file, given its arguments from INPUT on.</summary>
internal interface IFileCommands
{
    /// <summary>Returns what inspect prints.</summary>
    Task<string> InspectAsync(string[] arguments, CancellationToken cancellation);

    /// <summary>Makes a finished experiment of it, and returns its name.</summary>
    Task<string> AnalyzeAsync(string[] arguments, ExperimentHub hub, CancellationToken cancellation);
}

/// <summary>Files from the page. They are kept only while they are read, and one set is read at a time.</summary>
internal sealed class DroppedFiles(IFileCommands commands) : IDisposable
{
    private const long MostBytes = 2L << 30;

    // None of these takes a path, so the page can have the server read nothing but what it sent.
    private static readonly string[] Options =
    [
        "duration",
        "bin",
        "response",
        "time-unit",
        "sample-rate",
        "axes",
        "variable",
        "stimulus-column",
        "ttl-line",
    ];

    private readonly SemaphoreSlim turn = new(1);

    public async Task<string> RunAsync(bool analyze, HttpContext context, ExperimentHub hub)
    {
        var cancellation = context.RequestAborted;
        await turn.WaitAsync(cancellation);
        var folder = Directory.CreateTempSubdirectory("noisesynergy-").FullName;
        string Plain(string text) =>
            text.Replace(Path.Combine(folder, "onsets") + Path.DirectorySeparatorChar, "", StringComparison.Ordinal)
                .Replace(Path.Combine(folder, "files") + Path.DirectorySeparatorChar, "", StringComparison.Ordinal)
                .Replace(folder + Path.DirectorySeparatorChar, "", StringComparison.Ordinal);
        try
        {
            var form = await ReadAsync(context);
            using var room = new MemoryReservation(hub.Memory);
            if (MemoryBudget.Reading(form.Files.Sum(file => file.Length)) is var bytes && !room.TryBecome(bytes))
            {
                throw Refuse.OverLimit(
                    $"Reading these files needs about {MemoryBudget.Describe(bytes)} of memory, which the server's "
                        + $"budget does not have free. Use noisesynergy analyze, or give the server more with --memory."
                );
            }

            var (input, onsets) = (
                await SaveAsync(form.Files.GetFiles("input"), Path.Combine(folder, "files"), cancellation),
                await SaveAsync(form.Files.GetFiles("onsets"), Path.Combine(folder, "onsets"), cancellation)
            );
            string[] arguments =
            [
                input ?? throw Refuse.Invalid($"Choose a file of spikes or counts."),
                .. onsets is null ? [] : new[] { $"--onsets={onsets}" },
                .. from name in Options
                let value = form[name].ToString().Trim()
                where value.Length > 0 && (analyze || name is not ("bin" or "response"))
                select $"--{name}={value}",
            ];
            return Plain(
                await Task.Run(
                    () =>
                        analyze
                            ? commands.AnalyzeAsync(arguments, hub, cancellation)
                            : commands.InspectAsync(arguments, cancellation),
                    cancellation
                )
            );
        }
        catch (Exception error) when (error is RefusedException or IOException or InvalidDataException)
        {
            throw Refuse.Invalid($"{Plain(error.Message)}");
        }
        finally
        {
            turn.Release();
            Directory.Delete(folder, recursive: true);
        }
    }

    public void Dispose() => turn.Dispose();

    private static Task<IFormCollection> ReadAsync(HttpContext context)
    {
        if (!context.Request.HasFormContentType || context.Request.ContentLength is not <= MostBytes)
        {
            throw Refuse.OverLimit(
                $"The page takes files of at most 2 GB in all. For larger ones, use noisesynergy replay."
            );
        }

        context.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize = MostBytes;
        return context.Request.ReadFormAsync(
            new FormOptions { MultipartBodyLengthLimit = MostBytes },
            context.RequestAborted
        );
    }

    /// <summary>The path of the only file, or the folder of several. Null for none.</summary>
    private static async Task<string?> SaveAsync(
        IReadOnlyList<IFormFile> files,
        string folder,
        CancellationToken cancellation
    )
    {
        Directory.CreateDirectory(folder);
        List<string> paths = [];
        foreach (var file in files.Where(file => file.FileName.Length > 0))
        {
            var name = string.Concat(
                    file.FileName.TakeLast(100).Select(c => char.IsLetterOrDigit(c) || " -_.".Contains(c) ? c : '_')
                )
                .Trim(' ', '.');
            paths.Add(Path.Combine(folder, name.Length > 0 ? name : "file"));
            await using var saved = new FileStream(paths[^1], FileMode.CreateNew);
            await file.CopyToAsync(saved, cancellation);
        }

        return paths.Count > 1 ? folder : paths.FirstOrDefault();
    }
}
