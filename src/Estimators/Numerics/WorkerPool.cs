using System.Runtime.ExceptionServices;
using System.Runtime.InteropServices;

namespace NoiseSynergy.Estimators.Numerics;

/// <summary>Which work overtakes which.</summary>
internal enum Urgency
{
    None,
    Some,
    Most,
}

/// <summary>
/// The threads that all estimates run on. They are not the runtime's thread pool, so that saturating them delays no
/// acknowledgement, and urgent loops overtake the others between iterations, so that a slow check delays no fresh
/// estimate.
/// </summary>
internal sealed partial class WorkerPool
{
    // On Linux, a thread so nice gets a quarter of a core that an ordinary one wants too.
    private const int Niceness = 5;

    private static readonly TimeSpan IdleLife = TimeSpan.FromSeconds(10);

    [ThreadStatic]
    private static WorkerPool? current;

    [ThreadStatic]
    private static Loop? inside;

    private readonly List<Loop> loops = [];
    private int running;

    public WorkerPool(int threads)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(threads);
        Threads = threads;
    }

    public static WorkerPool Shared { get; } = new(Environment.ProcessorCount);

    public int Threads { get; }

    /// <summary>Runs every iteration and returns when all have ended. Loops may be nested.</summary>
    public void For(int count, Urgency urgency, Action<int> body)
    {
        if (count == 0)
        {
            return;
        }

        var loop = new Loop(count, urgency, body, current == this ? inside : null);
        lock (loops)
        {
            loops.Add(loop);
            for (; running < Threads; running++)
            {
                new Thread(Work)
                {
                    IsBackground = true,
                    Name = "estimator",
                    Priority = ThreadPriority.BelowNormal,
                }.Start();
            }

            Monitor.PulseAll(loops);
        }

        if (current == this)
        {
            RunUntilDone(loop);
        }
        else
        {
            loop.Done.Task.Wait();
        }

        loop.Failure?.Throw();
    }

    [LibraryImport("libc", EntryPoint = "setpriority")]
    private static partial int SetPriority(int which, int who, int niceness);

    private void Work()
    {
        // There .NET ignores priorities. This sets the calling thread's, and fails if that is nicer already.
        _ = OperatingSystem.IsLinux() ? SetPriority(0, 0, Niceness) : 0;
        current = this;
        RunUntilDone(null);
    }

    // A thread inside a loop takes only what that loop waits for, and more urgent work: anything else could hold it up
    // for long.
    private void RunUntilDone(Loop? own)
    {
        while (true)
        {
            Loop? next;
            int iteration;
            lock (loops)
            {
                while ((next = Choose(own)) is null)
                {
                    if (own is { Unfinished: 0 })
                    {
                        return;
                    }

                    if (!Monitor.Wait(loops, IdleLife) && own is null && loops.Count == 0)
                    {
                        running--;
                        return;
                    }
                }

                iteration = next.Started++;
                if (next.Started == next.Count)
                {
                    loops.Remove(next);
                }
            }

            Run(next, iteration);
        }
    }

    private Loop? Choose(Loop? own)
    {
        for (var urgency = Urgency.Most; urgency > (own?.Urgency ?? Urgency.None); urgency--)
        {
            if (loops.FindLast(loop => loop.Urgency == urgency) is { } urgent)
            {
                return urgent;
            }
        }

        return own is null ? loops.LastOrDefault()
            : own.Started < own.Count ? own
            : loops.FindLast(loop => loop.IsInside(own));
    }

    private void Run(Loop loop, int iteration)
    {
        (var outer, inside) = (inside, loop);
        try
        {
            if (loop.Failure is null)
            {
                loop.Body(iteration);
            }
        }
        catch (Exception error)
        {
            loop.Failure ??= ExceptionDispatchInfo.Capture(error);
        }

        inside = outer;
        lock (loops)
        {
            if (--loop.Unfinished == 0)
            {
                loop.Done.SetResult();
                Monitor.PulseAll(loops);
            }
        }
    }

    private sealed class Loop(int count, Urgency urgency, Action<int> body, Loop? parent)
    {
        public int Count { get; } = count;

        public Urgency Urgency { get; } = urgency;

        public Action<int> Body { get; } = body;

        public int Started { get; set; }

        public int Unfinished { get; set; } = count;

        public ExceptionDispatchInfo? Failure { get; set; }

        public TaskCompletionSource Done { get; } = new();

        public bool IsInside(Loop other) => parent == other || parent?.IsInside(other) == true;
    }
}
