using System.Threading.Channels;
using Grpc.Core;
using Microsoft.Extensions.Hosting;
using NoiseSynergy.Streaming.Admission;
using NoiseSynergy.Streaming.Experiments;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Grpc;

/// <summary>Translates each call and hands it to the experiments. service.proto states the contract.</summary>
[BindServiceMethod(typeof(ReusedBatches), nameof(ReusedBatches.BindService))]
internal sealed class ExperimentGrpcService(ExperimentHub hub, IHostApplicationLifetime lifetime)
    : V1.ExperimentService.ExperimentServiceBase
{
    private const int UnacknowledgedPerStream = 64;

    public override async Task<V1.Experiment> CreateExperiment(
        V1.CreateExperimentRequest request,
        ServerCallContext context
    ) =>
        (
            await hub.CreateAsync(
                request.Experiment,
                request.Config.FromMessage(),
                request.ExistOk,
                context.CancellationToken
            )
        ).Summary.ToMessage();

    public override Task<V1.ListExperimentsResponse> ListExperiments(
        V1.ListExperimentsRequest request,
        ServerCallContext context
    ) =>
        Task.FromResult(
            new V1.ListExperimentsResponse
            {
                Experiments = { hub.All.Select(entry => entry.Value.Summary.ToMessage()) },
            }
        );

    public override Task<V1.Experiment> GetExperiment(V1.GetExperimentRequest request, ServerCallContext context) =>
        Task.FromResult(hub.Stored(request.Experiment).Summary.ToMessage());

    public override async Task<V1.Update> FinishExperiment(
        V1.FinishExperimentRequest request,
        ServerCallContext context
    )
    {
        V1.Update? final = null;
        await UntilStopping(context, async cancellation =>
            final = (await (await OpenAsync(request.Experiment, context)).FinishAsync(cancellation)).ToMessage()
        );
        return final!;
    }

    public override async Task<V1.Ack> IngestBatch(V1.Batch request, ServerCallContext context) =>
        (
            await (await OpenAsync(request.Experiment, context)).SubmitAsync(request.Take(), context.CancellationToken)
        ).ToMessage();

    public override Task Ingest(
        IAsyncStreamReader<V1.Batch> requestStream,
        IServerStreamWriter<V1.Ack> responseStream,
        ServerCallContext context
    ) => UntilStopping(context, async cancellation =>
        {
            // Reading runs ahead of acknowledging, so that one slow answer does not leave the connection idle.
            var pending = Channel.CreateBounded<Task<Ack>>(UnacknowledgedPerStream);
            using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
            var reading = ReadAsync(requestStream, pending.Writer, stop.Token);
            try
            {
                await foreach (var ack in pending.Reader.ReadAllAsync(cancellation))
                {
                    await responseStream.WriteAsync((await ack).ToMessage(), context.CancellationToken);
                }
            }
            finally
            {
                // The web server reuses a call's buffers, so a read that outlived this call would break a later one.
                await stop.CancelAsync();
                await reading;
            }
        });

    public override Task Subscribe(
        V1.SubscribeRequest request,
        IServerStreamWriter<V1.Update> responseStream,
        ServerCallContext context
    ) => UntilStopping(context, async cancellation =>
        {
            await foreach (var update in (await OpenAsync(request.Experiment, context)).WatchAsync(cancellation))
            {
                await responseStream.WriteAsync(update.ToMessage(), cancellation);
            }
        });

    public override async Task<V1.Experiment> UpdateAnalysis(
        V1.UpdateAnalysisRequest request,
        ServerCallContext context
    )
    {
        await (await OpenAsync(request.Experiment, context)).ChangeAsync(request.ApplyTo, context.CancellationToken);
        return hub.Stored(request.Experiment).Summary.ToMessage();
    }

    public override async Task<V1.Details> GetDetails(V1.GetDetailsRequest request, ServerCallContext context) =>
        (
            await (await OpenAsync(request.Experiment, context)).DetailsAsync(
                request.FromMessage(),
                context.CancellationToken
            )
        ).ToMessage();

    public override async Task<V1.Note> AddNote(V1.AddNoteRequest request, ServerCallContext context) =>
        (
            await (await OpenAsync(request.Experiment, context)).AddNoteAsync(request.Text, context.CancellationToken)
        ).ToMessage();

    private ValueTask<Experiment> OpenAsync(string name, ServerCallContext context) =>
        hub.GetAsync(name, context.CancellationToken);

    private async Task ReadAsync(
        IAsyncStreamReader<V1.Batch> batches,
        ChannelWriter<Task<Ack>> pending,
        CancellationToken cancellation
    )
    {
        Dictionary<Experiment, BatchChain> chains = [];
        try
        {
            while (await batches.MoveNext(cancellation))
            {
                var experiment = await hub.GetAsync(batches.Current.Experiment, cancellation);
                var chain = chains.GetValueOrDefault(experiment) ?? (chains[experiment] = new());
                await pending.WriteAsync(
                    await experiment.EnqueueAsync(batches.Current.Take(), chain, cancellation),
                    cancellation
                );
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
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(
            context.CancellationToken,
            lifetime.ApplicationStopping
        );
        try
        {
            await call(ending.Token);
        }
        catch (OperationCanceledException) when (lifetime.ApplicationStopping.IsCancellationRequested)
        {
            throw Refuse.Stopping();
        }
    }
}
