using Grpc.Core;
using NoiseSynergy.Estimators;
using NoiseSynergy.Grpc;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Benchmarks.Speed;

/// <summary>
/// An experiment on a server process of its own, fed from a raster a repeat at a time, with one subscriber.
/// </summary>
internal sealed class LiveRun : IDisposable
{
    public const string Name = "run";

    private readonly TemporaryFolder data;
    private readonly IEnumerator<V1.Batch> batches;
    private readonly AsyncServerStreamingCall<V1.Update> subscription;
    private readonly long repeatTicks;

    private LiveRun(TemporaryFolder data, ServerProcess server, Raster raster)
    {
        (this.data, Server, repeatTicks) = (data, server, (long)raster.Bins * RasterEvents.BinTicks);

        // Ten bins in a batch, whose watermark is at their end, so the last batch of a repeat closes it.
        batches = raster
            .ToRecording()
            .Batches(10 * RasterEvents.BinTicks)
            .Select(batch => batch.ToMessage(Name))
            .GetEnumerator();
        subscription = server.Client.Service.Subscribe(new() { Experiment = Name });
    }

    public ServerProcess Server { get; }

    public static async Task<LiveRun> StartAsync(Raster raster, Analysis analysis)
    {
        var data = new TemporaryFolder();
        var server = await ServerProcess.StartAsync(data.Path);
        await server.Client.Service.CreateExperimentAsync(
            new() { Experiment = Name, Config = raster.ToRecording().ToConfig(analysis).ToMessage() }
        );
        return new(data, server, raster);
    }

    /// <summary>
    /// Sends everything before the batch that closes this repeat, and returns a way to send that one.
    /// </summary>
    public async Task<Func<Task>> SendUpToEndOfAsync(int repeat)
    {
        while (batches.MoveNext() && batches.Current.Watermark < repeat * repeatTicks)
        {
            await Server.Client.Service.IngestBatchAsync(batches.Current);
        }

        return async () => await Server.Client.Service.IngestBatchAsync(batches.Current);
    }

    public async Task ChangeAsync(Analysis analysis) =>
        await Server.Client.Service.UpdateAnalysisAsync(new() { Experiment = Name, Analysis = analysis.ToMessage() });

    public async Task<V1.Update> UntilAsync(Func<V1.Update, V1.Estimate, bool> condition)
    {
        while (await subscription.ResponseStream.MoveNext())
        {
            if (
                subscription.ResponseStream.Current is { Estimates: [var first, ..] } update
                && condition(update, first)
            )
            {
                return update;
            }
        }

        throw new InvalidOperationException("The updates ended.");
    }

    public void Dispose()
    {
        subscription.Dispose();
        batches.Dispose();
        Server.Dispose();
        data.Dispose();
    }
}
