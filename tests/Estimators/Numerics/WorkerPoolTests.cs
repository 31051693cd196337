using System.Globalization;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Tests.Estimators;

public sealed class WorkerPoolTests
{
    [Fact]
    public void A_thread_that_waits_for_its_loop_helps_with_the_loops_inside_it()
    {
        var workers = new Workers(new(threads: 2));
        using var both = new Barrier(2);
        bool Meet() => both.SignalAndWait(Waiting.Limit);

        var met = workers.Run(() =>
        {
            var owner = Environment.CurrentManagedThreadId;
            return workers.Map(2, _ =>
                Meet() && (Environment.CurrentManagedThreadId == owner || workers.Map(2, _ => Meet()).All(each => each))
            );
        });

        Assert.Equal([true, true], met);
    }

    [Fact]
    public async Task Each_urgency_overtakes_the_one_below_at_a_checkpoint()
    {
        var pool = new WorkerPool(threads: 1);
        Urgency[] urgencies = Enum.GetValues<Urgency>();
        List<Urgency> ended = [];
        List<Task> started = [];
        void Work(int level)
        {
            var workers = new Workers(pool, urgencies[level]);
            workers.For(1, _ =>
            {
                if (level + 1 < urgencies.Length)
                {
                    started.Add(Task.Run(() => Work(level + 1)));
                    SpinWait.SpinUntil(
                        () =>
                        {
                            workers.Checkpoint();
                            return ended.Contains(urgencies[level + 1]);
                        },
                        Waiting.Limit
                    );
                }

                ended.Add(urgencies[level]);
            });
        }

        Work(0);
        await Task.WhenAll(started);

        Assert.Equal([Urgency.Most, Urgency.Some, Urgency.None], ended);
    }

    [Fact]
    public void Its_threads_give_way_to_ordinary_ones()
    {
        // On Linux, the 19th field of a thread's status is how nice it is.
        static int Priority() =>
            OperatingSystem.IsLinux()
                ? -int.Parse(
                    File.ReadAllText("/proc/thread-self/stat").Split(") ")[1].Split(' ')[16],
                    CultureInfo.InvariantCulture
                )
                : (int)Thread.CurrentThread.Priority;

        Assert.InRange(new Workers(new(1)).Run(Priority), -19, Priority() - 1);
    }
}
