using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Streaming.Evaluation;

/// <summary>
/// One computation. Its fields are all the data and settings that it depends on, so equal nodes give equal results,
/// and a result stands for as long as an equal node is wanted.
/// </summary>
internal abstract record Node
{
    /// <summary>Of its random choices, and of those of the nodes that it reads.</summary>
    public int Seed { get; init; }

    /// <summary>The memory that it needs while it runs.</summary>
    public virtual long Bytes => 0;

    public abstract object? Run(Computation computation);
}

/// <inheritdoc/>
internal abstract record Node<T> : Node
{
    public sealed override object? Run(Computation computation) => Compute(computation);

    protected abstract T Compute(Computation computation);
}

/// <summary>A node's value or failure.</summary>
/// <param name="node">What was computed.</param>
/// <param name="order">That of the plan which it was computed for.</param>
internal sealed class Result(Node node, long order)
{
    public Node Node => node;

    public long Order => order;

    public object? Value { get; set; }

    public Exception? Error { get; set; }

    public DateTimeOffset Time { get; set; }

    /// <summary>They stay in the store for as long as this does.</summary>
    public List<Result> Reads { get; } = [];

    /// <summary>What speeds up the same computation on more repeats. The store may drop it at any time.</summary>
    public object? Kept { get; set; }
}

/// <summary>What a running node may use.</summary>
internal sealed class Computation(ResultStore store, Result own, Workers workers)
{
    public Workers Workers => workers;

    /// <summary>Another node's value, from the store if it is there. Its failure becomes this node's.</summary>
    public T Read<T>(Node<T> node) => (T)ResultOf(node).Value!;

    /// <inheritdoc cref="Read"/>
    public Result ResultOf(Node node)
    {
        var result = store.Get(node with { Seed = own.Node.Seed }, workers, own.Order);
        own.Reads.Add(result);
        return result.Error is null ? result : throw result.Error;
    }

    /// <inheritdoc cref="Result.Kept"/>
    public void Keep(object? kept) => own.Kept = kept;

    /// <summary>The newest thing of this type that is kept, and suits.</summary>
    public T? Earlier<T>(Func<T, bool> suits) => store.Kept(own.Node.Seed).OfType<T>().FirstOrDefault(suits);
}
