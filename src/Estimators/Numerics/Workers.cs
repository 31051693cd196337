using System.Collections.Concurrent;

namespace NoiseSynergy.Estimators.Numerics;

/// <summary>
/// Where, how urgently, until when and with what random numbers one estimate runs. Callers cut work into pieces by the
/// size of the data alone and add partial results in order, so no result depends on the number of threads.
/// </summary>
internal sealed record Workers(
    WorkerPool Pool,
    Urgency Urgency = Urgency.None,
    CancellationToken Cancellation = default
)
{
    public static Workers Default { get; } = new(WorkerPool.Shared);

    public int Seed { get; init; }

    /// <summary>The source of every random choice. Each list of numbers has its own stream under each seed.</summary>
    public SplitMix Random(params ReadOnlySpan<int> stream) => Seed == 0 ? new(stream) : new([~Seed, .. stream, Seed]);

    public void For(int count, Action<int> body) => Pool.For(count, Urgency, i =>
        {
            Cancellation.ThrowIfCancellationRequested();
            body(i);
        });

    /// <summary>Calls <paramref name="body"/>(start, end) for consecutive ranges that cover [0, count).</summary>
    public void ForRanges(int count, int size, Action<int, int> body) =>
        For((count + size - 1) / size, i => body(i * size, Math.Min(count, (i + 1) * size)));

    /// <summary>Lends each iteration a scratch object that no other is using, and returns all that were made.</summary>
    public IReadOnlyCollection<TScratch> For<TScratch>(int count, Func<TScratch> create, Action<int, TScratch> body)
    {
        var idle = new ConcurrentStack<TScratch>();
        For(count, i =>
        {
            var scratch = idle.TryPop(out var made) ? made : create();
            body(i, scratch);
            idle.Push(scratch);
        });
        return idle;
    }

    public void Invoke(params Action[] jobs) => For(jobs.Length, i => jobs[i]());

    public T[] Map<T>(int count, Func<int, T> body)
    {
        var results = new T[count];
        For(count, i => results[i] = body(i));
        return results;
    }

    /// <summary>Lets more urgent work and cancellation in, in the middle of a long iteration.</summary>
    public void Checkpoint() => For(1, _ => { });

    /// <summary>
    /// Moves a whole computation onto the pool, so that its serial parts count against the thread limit too.
    /// </summary>
    public T Run<T>(Func<T> body) => Map(1, _ => body())[0];
}
