using Grpc.Core;
using Grpc.Core.Interceptors;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Grpc;

/// <summary>Gives each refusal its gRPC status.</summary>
internal sealed class RefusalInterceptor : Interceptor
{
    public override async Task<TResponse> UnaryServerHandler<TRequest, TResponse>(
        TRequest request,
        ServerCallContext context,
        UnaryServerMethod<TRequest, TResponse> continuation
    )
    {
        Task<TResponse>? call = null;
        await Translate(() => call = continuation(request, context));
        return await call!;
    }

    public override Task ServerStreamingServerHandler<TRequest, TResponse>(
        TRequest request,
        IServerStreamWriter<TResponse> responseStream,
        ServerCallContext context,
        ServerStreamingServerMethod<TRequest, TResponse> continuation
    ) => Translate(() => continuation(request, responseStream, context));

    public override Task DuplexStreamingServerHandler<TRequest, TResponse>(
        IAsyncStreamReader<TRequest> requestStream,
        IServerStreamWriter<TResponse> responseStream,
        ServerCallContext context,
        DuplexStreamingServerMethod<TRequest, TResponse> continuation
    ) => Translate(() => continuation(requestStream, responseStream, context));

    private static async Task Translate(Func<Task> call)
    {
        try
        {
            await call();
        }
        catch (RefusedException refused)
        {
            var code = refused.Refusal switch
            {
                Refusal.NotFound => StatusCode.NotFound,
                Refusal.AlreadyExists => StatusCode.AlreadyExists,
                Refusal.WrongState => StatusCode.FailedPrecondition,
                Refusal.Conflict => StatusCode.Aborted,
                Refusal.OverLimit => StatusCode.ResourceExhausted,
                Refusal.Unavailable => StatusCode.Unavailable,
                _ => StatusCode.InvalidArgument,
            };
            throw new RpcException(new Status(code, refused.Message));
        }
    }
}
