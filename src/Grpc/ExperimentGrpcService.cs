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
    // Enough batches to share one flush of the journal, and few enough that a stream holds little memory.
    private const int UnacknowledgedPerStream = 64;

    public override async Task<V1.Experiment> CreateExperiment(
        V1.CreateExperimentRequest request,
        ServerCallContext context
    )
    {
        var config = request.Config.FromMessage();
        var stored = await hub.CreateAsync(request.Experiment, config, request.ExistOk, context.CancellationToken);
        return stored.Summary.ToMessage();
    }

    public override Task<V1.ListExperimentsResponse> ListExperiments(
        V1.ListExperimentsRequest request,
        ServerCallContext context
    )
    {
        var experiments = hub.All.Select(entry => entry.Value.Summary.ToMessage());
        return Task.FromResult(new V1.ListExperimentsResponse { Experiments = { experiments } });
    }

    public override Task<V1.Experiment> GetExperiment(V1.GetExperimentRequest request, ServerCallContext context) =>
        Task.FromResult(hub.Stored(request.Experiment).Summary.ToMessage());

    public override async Task<V1.Update> FinishExperiment(
        V1.FinishExperimentRequest request,
        ServerCallContext context
    )
    {
        var experiment = await OpenAsync(request.Experiment, context);
        Update? final = null;
        await UntilStopping(context, async cancellation => final = await experiment.FinishAsync(cancellation));
        return ToMessage(final!, request.Whole);
    }

    public override async Task<V1.Ack> IngestBatch(V1.Batch request, ServerCallContext context)
    {
        var experiment = await OpenAsync(request.Experiment, context);
        var ack = await experiment.SubmitAsync(request.Take(), context.CancellationToken);
        return ack.ToMessage();
    }

    public override Task Ingest(
        IAsyncStreamReader<V1.Batch> requestStream,
        IServerStreamWriter<V1.Ack> responseStream,
        ServerCallContext context
    )
    {
        return UntilStopping(context, ServeAsync);

        async Task ServeAsync(CancellationToken cancellation)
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
        }
    }

    public override Task Subscribe(
        V1.SubscribeRequest request,
        IServerStreamWriter<V1.Update> responseStream,
        ServerCallContext context
    )
    {
        return UntilStopping(context, ServeAsync);

        async Task ServeAsync(CancellationToken cancellation)
        {
            var experiment = await OpenAsync(request.Experiment, context);
            await foreach (var update in experiment.WatchAsync(cancellation))
            {
                await responseStream.WriteAsync(ToMessage(update, request.Whole), cancellation);
            }
        }
    }

    public override async Task<V1.Experiment> UpdateAnalysis(
        V1.UpdateAnalysisRequest request,
        ServerCallContext context
    )
    {
        var experiment = await OpenAsync(request.Experiment, context);
        await experiment.ChangeAsync(request.ApplyTo, context.CancellationToken);
        return hub.Stored(request.Experiment).Summary.ToMessage();
    }

    public override async Task<V1.Details> GetDetails(V1.GetDetailsRequest request, ServerCallContext context)
    {
        var experiment = await OpenAsync(request.Experiment, context);
        var details = await experiment.DetailsAsync(request.FromMessage(), context.CancellationToken);
        return details.ToMessage();
    }

    public override async Task<V1.Note> AddNote(V1.AddNoteRequest request, ServerCallContext context)
    {
        if (request.RequestId.Length > 0)
        {
            Names.Check(request.RequestId, "request_id");
        }

        var experiment = await OpenAsync(request.Experiment, context);
        var note = await experiment.AddNoteAsync(request.Text, context.CancellationToken, request.RequestId);
        return note.Text == request.Text
            ? note.ToMessage()
            : throw Refuse.As(Refusal.AlreadyExists, $"request_id belongs to another note. Give each its own.");
    }

    public override async Task<V1.Experiment> StartEpoch(V1.StartEpochRequest request, ServerCallContext context)
    {
        var experiment = await OpenAsync(request.Experiment, context);
        await (
            request.Note.Length > 0
                ? experiment.StartEpochAtNoteAsync(request.Name, request.Note, context.CancellationToken)
                : experiment.StartEpochAsync(request.Name, null, context.CancellationToken)
        );
        return hub.Stored(request.Experiment).Summary.ToMessage();
    }

    private static V1.Update ToMessage(Update update, bool whole) =>
        whole ? update.ToMessage() : update.ToMessage().Fitted();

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
                var ack = await experiment.EnqueueAsync(batches.Current.Take(), chain, cancellation);
                await pending.WriteAsync(ack, cancellation);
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
