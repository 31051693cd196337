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
}
