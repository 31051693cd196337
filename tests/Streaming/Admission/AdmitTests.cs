using System.Reactive.Linq;
using Microsoft.Reactive.Testing;
using NoiseSynergy.Streaming.Admission;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Tests.Streaming.Admission;

public sealed class AdmitTests : ReactiveTest
{
    private readonly TestScheduler scheduler = new();
    private readonly ExperimentRecord start = new(new ExperimentCreated(default, "test", Bench.Config));
    private readonly List<string> events = [];

    [Fact]
    public void A_group_is_journalled_in_one_write_then_passed_on_and_only_then_answered()
    {
        Submission[] group = [Batch(1), Batch(1), Batch(3), Batch(2)];
        var admitted = scheduler.CreateHotObservable(OnNext(210, group)).Admit(start, Journal);

        scheduler.Start(() =>
            admitted.Do(next =>
                events.Add($"{next.Batches.Count} passed, {group.Count(one => one.Answer.IsCompleted)} answered")
            )
        );

        Assert.Equal(["BatchAccepted BatchRefused BatchAccepted", "2 passed, 0 answered"], events);
        Assert.Equal(["new", "duplicate", "WrongState", "new"], group.Select(Outcome));
    }

    [Fact]
    public void A_group_that_cannot_be_journalled_leaves_no_trace_whatever_the_error()
    {
        Submission[] sent = [Batch(1), Batch(1)];
        var groups = scheduler.CreateHotObservable(OnNext(210, sent[..1]), OnNext(220, sent[1..]));
        var admitted = groups.Admit(start, entries =>
            Journal(scheduler.Clock == 210 ? throw new InvalidOperationException("odd") : entries)
        );

        var seen = scheduler.Start(() => admitted.Select(next => (next.Batches.Count, next.WriteFailure is null)));

        Assert.Equal([OnNext(210, (0, false)), OnNext(220, (1, true))], seen.Messages);
        Assert.Equal(["Unavailable", "new"], sent.Select(Outcome));
    }

    [Fact]
    public void An_analysis_that_equals_the_one_in_force_is_not_a_change()
    {
        Submission Change() => new(_ => new AnalysisChanged(default, Bench.Config.Analysis with { Units = ["a"] }));
        Submission[] group = [Change(), Change()];

        scheduler.Start(() => scheduler.CreateHotObservable(OnNext(210, group)).Admit(start, Journal));

        Assert.Equal(["AnalysisChanged"], events);
    }

    [Fact]
    public void However_old_a_number_is_only_the_same_batch_is_a_duplicate()
    {
        Submission[] many = [.. Enumerable.Range(1, 2_500).Select(sequence => Batch((ulong)sequence))];
        Batch[] others = [new() { Watermark = 1 }, new() { ClockRun = "b" }, new() { NewUnits = [new(0, "x")] }];
        Submission[] again =
        [
            Batch(2),
            .. others.Select(other => new Submission(_ => new BatchAccepted(default, other with { Sequence = 2 }))),
        ];

        scheduler.Start(() =>
            scheduler.CreateHotObservable(OnNext(210, many), OnNext(220, again)).Admit(start, Journal)
        );

        Assert.Equal(["duplicate", "AlreadyExists", "AlreadyExists", "AlreadyExists"], again.Select(Outcome));
    }

    private static Submission Batch(ulong sequence) =>
        new(_ => new BatchAccepted(default, new() { Sequence = sequence }));

    private static string Outcome(Submission submission) =>
        submission.Answer.Exception?.InnerException is RefusedException refused ? $"{refused.Refusal}"
        : submission.Answer.Result ? "new"
        : "duplicate";

    private void Journal(IReadOnlyList<JournalEntry> entries) =>
        events.Add(string.Join(' ', entries.Select(entry => entry.GetType().Name)));
}
