using System.CommandLine;
using NoiseSynergy.Cli.Display;
using NoiseSynergy.Cli.Options;
using NoiseSynergy.Cli.Transport;
using NoiseSynergy.Estimators;
using NoiseSynergy.Grpc;
using NoiseSynergy.Reports.Export;
using NoiseSynergy.Streaming.Evaluation;
using NoiseSynergy.Streaming.Experiments;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Cli.Commands;

internal static class AnalyzeCommand
{
    public static Command Create(Terminal terminal)
    {
        var command = new Command("analyze", "Estimate information and noise synergy from a recording.");
        var options = new InputOptions(command);
        var details = new DetailsOptions(command);
        var report = new Option<string>("--report")
        {
            Description = "Also write a self-contained HTML report to this file.",
        }.On(command);
        var export = new Option<string>("--export")
        {
            Description = "Also write the tables (CSV) and matrices (.npy) to this ZIP file.",
        }.On(command);
        var resources = new ResourceOptions(command);
        var json = OptionTypes.Flag("--json", "Print the result as JSON, in bits per bin.").On(command);
        var noCurves = OptionTypes
            .Flag("--no-curves", "Leave the trend and the sliding windows out of the JSON. Each point is a fit.")
            .On(command);
        command.SetAction(RunAsync);
        return command;

        async Task<int> RunAsync(ParseResult given, CancellationToken cancellation)
        {
            CheckOutput(given.GetValue(report), "--report", ".html");
            CheckOutput(given.GetValue(export), "--export", ".zip");
            using var input = await options.OpenAsync(given, terminal, cancellation);

            // The server's pipeline, but evaluated only once, at the end.
            var config = input.Config with { EvaluationPeriod = Limits.LongestDuration };
            var writesFiles = (given.GetValue(report) ?? given.GetValue(export)) is not null;
            var usualMethods = config.Analysis.ToEstimatorOptions().Methods == new EstimatorOptions().Methods;
            var services = resources.Read(given) with
            {
                Extent =
                    writesFiles ? Extent.All
                    : usualMethods && !given.GetValue(json) ? Extent.Headline
                    : given.GetValue(noCurves) && config.Analysis.GivesAnswer() ? Extent.NoCurves
                    : Extent.All,
            };
            await using var experiment = Experiment.WithoutJournal(input.Name, config, services);
            foreach (var note in input.File.Journal?.Notes ?? [])
            {
                await experiment.RecordAsync(_ => new Streaming.Model.NoteAdded(note), cancellation);
            }

            var final = await terminal.WithProgressAsync("Analysing", async progress =>
            {
                Task SubmitAsync(Batch batch) => experiment.SubmitAsync(batch, cancellation);
                await Playback.PlayAsync(input.Recording, double.PositiveInfinity, SubmitAsync, progress, cancellation);
                var update = (await experiment.FinishAsync(cancellation)).ToMessage();
                if (details.Request(given, input.Name) is { } request)
                {
                    update.Details = (await experiment.DetailsAsync(request.FromMessage(), cancellation)).ToMessage();
                }

                if (writesFiles)
                {
                    var results = await Results.ComputeAsync(experiment, details.Choice(given), cancellation);
                    Write(given.GetValue(report), stream =>
                        Report.Write(results, given.Tokens.Select(token => token.Value), stream)
                    );
                    Write(given.GetValue(export), stream => Archive.Write(results, stream));
                }

                return update;
            });
            return terminal.Show(final, given.GetValue(json));
        }
    }

    // Before the work and not after it. Insisting on the ending also keeps a slip from overwriting a recording.
    private static void CheckOutput(string? path, string option, string ending)
    {
        if (path is null)
        {
            return;
        }

        var rightEnding = path.EndsWith(ending, StringComparison.OrdinalIgnoreCase);
        if (!rightEnding || !Directory.Exists(Path.GetDirectoryName(Path.GetFullPath(path))))
        {
            throw Refuse.Invalid(
                $"{option} is '{path}', but must be a file ending in {ending}, in a folder that exists."
            );
        }
    }

    private static void Write(string? path, Action<Stream> write)
    {
        if (path is not null)
        {
            using var stream = File.Create(path);
            write(stream);
        }
    }
}
