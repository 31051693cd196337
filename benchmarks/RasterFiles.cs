using NoiseSynergy.Cli.Display;
using NoiseSynergy.Cli.Options;
using NoiseSynergy.Estimators;
using NoiseSynergy.Recordings.Containers.NumPy;
using NoiseSynergy.Reports.Export;
using NoiseSynergy.Streaming.Evaluation;
using NoiseSynergy.Streaming.Experiments;

namespace NoiseSynergy.Benchmarks;

/// <summary>
/// Rasters from recordings, and as .npy files of [bin, repeat, unit], to exchange with other programs.
/// </summary>
internal static class RasterFiles
{
    public static Raster Load(string path)
    {
        using var stream = File.OpenRead(path);
        var array = Npy.Read(stream, stream.Length, path);
        using var values = array.Values().GetEnumerator();
        return Raster.Create((int)array.Shape[0], (int)array.Shape[1], (int)array.Shape[2], (_, _, _) =>
            values.MoveNext() && values.Current > 0
        );
    }

    /// <summary>As analyze reads and bins it, with all stimuli together.</summary>
    public static async Task<Raster> ReadAsync(string[] arguments)
    {
        var command = new System.CommandLine.Command("analyze");
        var options = new InputOptions(command);
        var silent = new Terminal(TextWriter.Null, TextWriter.Null);
        using var input = await options.OpenAsync(command.Parse(arguments), silent, default);
        var idle = new ExperimentServices { Scheduler = new System.Reactive.Concurrency.HistoricalScheduler() };
        await using var experiment = Experiment.WithoutJournal(input.Name, input.Config, idle);
        foreach (var batch in input.Recording.Batches())
        {
            await experiment.SubmitAsync(batch, default);
        }

        await experiment.StopAsync(default);
        return Selection.All(experiment.State.ToEvaluate).First().ToResponses().Rasters.Single();
    }

    public static string Save(Raster raster, string path)
    {
        using var stream = File.Create(path);
        stream.Write(NpyWriter.Header("|u1", raster.Bins, raster.Repeats, raster.Units));
        for (var sample = 0; sample < raster.Bins * raster.Repeats; sample++)
        {
            var (bin, repeat) = Math.DivRem(sample, raster.Repeats);
            for (var unit = 0; unit < raster.Units; unit++)
            {
                stream.WriteByte(raster[bin, repeat, unit] ? (byte)1 : (byte)0);
            }
        }

        return path;
    }
}
