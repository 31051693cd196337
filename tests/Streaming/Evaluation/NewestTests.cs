using System.Reactive.Subjects;
using Microsoft.Reactive.Testing;
using NoiseSynergy.Streaming.Evaluation;

namespace NoiseSynergy.Tests.Streaming.Evaluation;

public sealed class NewestTests : ReactiveTest
{
    [Fact]
    public void The_first_value_goes_at_once_and_later_ones_wait_for_the_period()
    {
        var scheduler = new TestScheduler();
        var source = scheduler.CreateHotObservable(
            OnNext(210, "a"),
            OnNext(220, "b"),
            OnNext(230, "c"),
            OnNext(600, "d")
        );

        var seen = scheduler.Start(() => source.Newest(TimeSpan.FromTicks(100), scheduler));

        Assert.Equal([OnNext(211, "a"), OnNext(311, "c"), OnNext(601, "d")], seen.Messages);
    }

    [Fact]
    public void Values_that_arrive_while_the_observer_is_busy_are_skipped_but_for_the_last()
    {
        var scheduler = new TestScheduler();
        using var source = new Subject<string>();
        List<string> seen = [];
        using var subscription = source
            .Newest(TimeSpan.Zero, scheduler)
            .Subscribe(value =>
            {
                seen.Add(value);
                if (value == "a")
                {
                    source.OnNext("b");
                    source.OnNext("c");
                }
            });

        source.OnNext("a");
        Assert.Empty(seen);
        scheduler.Start();

        Assert.Equal(["a", "c"], seen);
    }
}
