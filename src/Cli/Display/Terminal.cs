using NoiseSynergy.Grpc;
using Spectre.Console;

namespace NoiseSynergy.Cli.Display;

/// <summary>Says how much of a job is done.</summary>
internal delegate void ProgressReport(double done, double total);

/// <summary>Results go to <paramref name="Out"/>; progress, warnings and errors go to <paramref name="Err"/>.</summary>
internal sealed record Terminal(TextWriter Out, TextWriter Err, bool OutIsScreen = false, bool ErrIsScreen = false)
{
    // Stays below 100% when rounded, until the job has really ended.
    private const double MostPercent = 99.4;

    // A file or a pipe has no width of its own.
    private const int RedirectedWidth = 120;

    /// <summary>Progress goes out as lines, for a program that shows it.</summary>
    public bool ProgressAsLines { get; init; }

    public static Terminal System() =>
        new(Console.Out, Console.Error, !Console.IsOutputRedirected, !Console.IsErrorRedirected)
        {
            ProgressAsLines = Environment.GetEnvironmentVariable("NOISESYNERGY_PROGRESS") == "1",
        };

    public void Error(string message) => Err.WriteLine($"error: {message}");

    public void Warn(string message) => Err.WriteLine($"warning: {message}");

    public void Note(string message) => Err.WriteLine(message);

    /// <summary>Says what is going on, if a program is there to show it.</summary>
    public void Stage(string what) => (ProgressAsLines ? Err : TextWriter.Null).WriteLine($"progress: {what}");

    /// <summary>Prints a command's one result, and returns its exit code.</summary>
    public int Show(V1.Update update, bool json)
    {
        if (json)
        {
            Out.WriteLine(update.ToJson());
        }
        else
        {
            Results().Write(UpdateView.Render(update, live: false));
            Results().Write(DetailsView.Render(update.Details ?? new()));
        }

        V1.Warning[] warnings = [.. update.Warnings, .. update.Details?.Warnings ?? []];
        Array.ForEach(warnings, warning => Warn(UpdateView.Advice(warning)));
        return warnings.Any(warning => warning.Code == Streaming.Model.Warning.EvaluationFailed) ? ExitCodes.Failed : 0;
    }

    /// <summary>
    /// Keeps a table up to date on a screen. Anywhere else, and on request, prints a line of JSON for each update.
    /// </summary>
    public async Task FollowAsync(IAsyncEnumerable<V1.Update> updates, bool json)
    {
        if (json || !OutIsScreen)
        {
            await foreach (var update in updates)
            {
                await Out.WriteLineAsync(update.ToJson());
            }

            return;
        }

        await Results()
            .Live(Text.Empty)
            .StartAsync(async live =>
            {
                await foreach (var update in updates)
                {
                    live.UpdateTarget(UpdateView.Render(update, live: true));
                }
            });
    }

    /// <summary>Runs a job under a progress bar, if there is a screen to show one on.</summary>
    public Task<T> WithProgressAsync<T>(string title, Func<ProgressReport, Task<T>> job)
    {
        if (!ErrIsScreen)
        {
            var shown = -1;
            return job(
                (done, total) =>
                {
                    if ((int)(100 * done / Math.Max(total, 1)) is var percent && percent != shown)
                    {
                        // The estimates come after the last spike, and how long they take is not known.
                        Stage((shown = percent) < 100 ? FormattableString.Invariant($"{title} {percent}%") : title);
                    }
                }
            );
        }

        var progress = Create(Err, screen: true).Progress().AutoClear(true);
        progress.Columns(
            new TaskDescriptionColumn(),
            new ProgressBarColumn(),
            new PercentageColumn(),
            new ElapsedTimeColumn(),
            new SpinnerColumn()
        );
        return progress.StartAsync(context =>
        {
            var bar = context.AddTask(Markup.Escape(title));
            return job((done, total) => bar.Value = Math.Min(MostPercent, 100 * done / Math.Max(total, 1)));
        });
    }

    public IAnsiConsole Results() => Create(Out, OutIsScreen);

    private static IAnsiConsole Create(TextWriter writer, bool screen)
    {
        var console = AnsiConsole.Create(
            new()
            {
                Out = new AnsiConsoleOutput(writer),
                Ansi = screen ? AnsiSupport.Detect : AnsiSupport.No,
                ColorSystem = screen ? ColorSystemSupport.Detect : ColorSystemSupport.NoColors,
                Interactive = screen ? InteractionSupport.Yes : InteractionSupport.No,
                Enrichment = new() { UseDefaultEnrichers = false },
            }
        );
        if (!screen)
        {
            console.Profile.Width = RedirectedWidth;
        }

        return console;
    }
}
