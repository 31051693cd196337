using System.Threading.Channels;
using Grpc.Core;
using Microsoft.Extensions.Hosting;
using NoiseSynergy.Streaming;

namespace NoiseSynergy.Grpc;

/// <summary>Translates each call and hands it to the experiments. service.proto states the contract.</summary>
internal sealed class ExperimentGrpcService(ExperimentHub hub, IHostApplicationLifetime lifetime) : V1.ExperimentService.ExperimentServiceBase
{
    private const int UnacknowledgedPerStream = 64;

    public override Task<V1.Experiment> CreateExperiment(V1.CreateExperimentRequest request, ServerCallContext context) =>
        Task.FromResult(hub.Create(request.Experiment, request.Config.FromMessage(), request.ExistOk).ToMessage());

    public override Task<V1.ListExperimentsResponse> ListExperiments(V1.ListExperimentsRequest request, ServerCallContext context) =>
        Task.FromResult(new V1.ListExperimentsResponse { Experiments = { hub.All.Select(experiment => experiment.ToMessage()) } });

    public override Task<V1.Experiment> GetExperiment(V1.GetExperimentRequest request, ServerCallContext context) =>
        Task.FromResult(hub.Get(request.Experiment).ToMessage());

    public override async Task<V1.Update> FinishExperiment(V1.FinishExperimentRequest request, ServerCallContext context)
    {
        V1.Update? final = null;
        await UntilStopping(context, async cancellation => final = (await hub.Get(request.Experiment).FinishAsync(cancellation)).ToMessage());
        return final!;
    }

    public override async Task<V1.Ack> IngestBatch(V1.Batch request, ServerCallContext context) =>
        (await hub.Get(request.Experiment).SubmitAsync(request.FromMessage(), context.CancellationToken)).ToMessage();

    public override Task Ingest(IAsyncStreamReader<V1.Batch> requestStream, IServerStreamWriter<V1.Ack> responseStream, ServerCallContext context) =>
        UntilStopping(context, async cancellation =>
        {
            // Reading runs ahead of acknowledging, so that one slow answer does not leave the connection idle.
            var pending = Channel.CreateBounded<Task<Ack>>(UnacknowledgedPerStream);
            _ = ReadAsync(requestStream, pending.Writer, context.CancellationToken, cancellation);
            await foreach (var ack in pending.Reader.ReadAllAsync(cancellation))
            {
                await responseStream.WriteAsync((await ack).ToMessage(), context.CancellationToken);
            }
        });

    public override Task Subscribe(V1.SubscribeRequest request, IServerStreamWriter<V1.Update> responseStream, ServerCallContext context) =>
        UntilStopping(context, async cancellation =>
        {
            await foreach (var update in hub.Get(request.Experiment).WatchAsync(cancellation))
            {
                await responseStream.WriteAsync(update.ToMessage(), cancellation);
            }
        });

    public override async Task<V1.Experiment> UpdateAnalysis(V1.UpdateAnalysisRequest request, ServerCallContext context)
    {
        var experiment = hub.Get(request.Experiment);
        await experiment.ChangeAsync(request.ApplyTo, context.CancellationToken);
        return experiment.ToMessage();
    }

    public override async Task<V1.Details> GetDetails(V1.GetDetailsRequest request, ServerCallContext context) =>
        (await hub.Get(request.Experiment).DetailsAsync(request.FromMessage(), context.CancellationToken)).ToMessage();

    public override async Task<V1.Note> AddNote(V1.AddNoteRequest request, ServerCallContext context) =>
        (await hub.Get(request.Experiment).AddNoteAsync(request.Text, context.CancellationToken)).ToMessage();

    // Cancelling a read would reset the stream before the status is sent, so only the caller's own token does that.
    private async Task ReadAsync(IAsyncStreamReader<V1.Batch> batches, ChannelWriter<Task<Ack>> pending, CancellationToken caller, CancellationToken cancellation)
    {
        try
        {
            while (await batches.MoveNext(caller) && !cancellation.IsCancellationRequested)
            {
                await pending.WriteAsync(await hub.Get(batches.Current.Experiment).EnqueueAsync(batches.Current.FromMessage(), cancellation), cancellation);
            }

            pending.Complete();
        }
        catch (Exception error)
        {
            pending.Complete(error);
        }
    }

    /// <summary>Runs a call that could last for ever, and ends it with a status when the server stops.</summary>
    private async Task UntilStopping(ServerCallContext context, Func<CancellationToken, Task> call)
    {
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(context.CancellationToken, lifetime.ApplicationStopping);
        try
        {
            await call(ending.Token);
        }
        catch (OperationCanceledException) when (lifetime.ApplicationStopping.IsCancellationRequested)
        {
            throw Streaming.Ingest.Stopping();
        }
        finally
        {
            await ending.CancelAsync();
        }
    }
}
