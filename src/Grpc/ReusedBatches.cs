using Google.Protobuf;
using Google.Protobuf.Reflection;
using Grpc.Core;
using Microsoft.Extensions.ObjectPool;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Grpc;

/// <summary>
/// Binds the service so that batches are parsed into messages used before, whose lists already have room for the
/// spikes.
/// </summary>
internal static class ReusedBatches
{
    private static readonly DefaultObjectPool<V1.Batch> Pool = new(new Policy());

    private static readonly Marshaller<V1.Batch> Reusing = Marshallers.Create<V1.Batch>(
        (_, _) => throw new NotSupportedException(),
        context =>
        {
            var message = Pool.Get();
            message.MergeFrom(context.PayloadAsReadOnlySequence());
            return message;
        }
    );

    /// <summary>gRPC reflection looks for this beside <see cref="BindService"/>.</summary>
    public static ServiceDescriptor Descriptor => V1.ExperimentService.Descriptor;

    public static void BindService(ServiceBinderBase binder, V1.ExperimentService.ExperimentServiceBase service) =>
        V1.ExperimentService.BindService(new Binder(binder), service);

    /// <summary>Moves the contents out of a message, which must not be used again.</summary>
    public static Batch Take(this V1.Batch message)
    {
        var batch = message.FromMessage();
        Pool.Return(message);
        return batch;
    }

    private sealed class Policy : IPooledObjectPolicy<V1.Batch>
    {
        public V1.Batch Create() => new();

        public bool Return(V1.Batch message)
        {
            foreach (var field in V1.Batch.Descriptor.Fields.InFieldNumberOrder())
            {
                field.Accessor.Clear(message);
            }

            // Unknown fields cannot be cleared, and would pile up.
            return message.CalculateSize() == 0
                && Math.Max(message.Units.Capacity, message.Ticks.Capacity) <= Limits.SpikesPerBatch;
        }
    }

    private sealed class Binder(ServiceBinderBase inner) : ServiceBinderBase
    {
        public override void AddMethod<TRequest, TResponse>(
            Method<TRequest, TResponse> method,
            UnaryServerMethod<TRequest, TResponse>? handler
        ) => inner.AddMethod(Swap(method), handler);

        public override void AddMethod<TRequest, TResponse>(
            Method<TRequest, TResponse> method,
            ServerStreamingServerMethod<TRequest, TResponse>? handler
        ) => inner.AddMethod(method, handler);

        public override void AddMethod<TRequest, TResponse>(
            Method<TRequest, TResponse> method,
            DuplexStreamingServerMethod<TRequest, TResponse>? handler
        ) => inner.AddMethod(Swap(method), handler);

        private static Method<TRequest, TResponse> Swap<TRequest, TResponse>(Method<TRequest, TResponse> method) =>
            Reusing is Marshaller<TRequest> reusing
                ? new(method.Type, method.ServiceName, method.Name, reusing, method.ResponseMarshaller)
                : method;
    }
}
