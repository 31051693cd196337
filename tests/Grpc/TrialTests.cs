using Grpc.Core;
using NoiseSynergy.Streaming.Model;
using Duration = Google.Protobuf.WellKnownTypes.Duration;

namespace NoiseSynergy.Tests.Grpc;

public sealed class TrialTests
{
    /// <summary>
    /// 36 trials of stimuli that are named as they come. Under stimulus s, unit 0 fires s + 1 times from 50 to 100 ms,
    /// and unit 1 fires at random before that.
    /// </summary>
    internal static async Task RecordAsync(Rig rig)
    {
        await rig.CreateAsync(
            config: new()
            {
                ClockRate = 1000,
                NewStimulusDuration = Duration.FromTimeSpan(TimeSpan.FromMilliseconds(40)),
                EvaluationPeriod = new(),
            }
        );
        Assert.Empty((await rig.LatestAsync()).Estimates);
        await rig.Client.AddNoteAsync(new() { Experiment = "run", Text = "before any stimulus" });
        var random = new Random(1);
        for (var trial = 1; trial <= 36; trial++)
        {
            var (stimulus, early) = (trial % 3, random.Next(4));
            await rig.SendAsync(
                new()
                {
                    Experiment = "run",
                    Sequence = (ulong)trial,
                    Onsets =
                    {
                        new V1.Onset { Tick = 1000 * trial, Stimulus = $"<b>tone</b> {stimulus}" },
                    },
                    Units = { Enumerable.Repeat(0u, stimulus + 1), Enumerable.Repeat(1u, early) },
                    Ticks =
                    {
                        Enumerable
                            .Range(1000 * trial + 50, stimulus + 1)
                            .Concat(Enumerable.Range(1000 * trial + 5, early))
                            .Select(tick => (long)tick),
                    },
                    Watermark = 1000 * trial + 500,
                }
            );
        }
    }

    [Fact]
    public async Task Stimuli_named_as_they_come_are_counted_in_a_window_chosen_afterwards_also_from_the_journal()
    {
        using var data = new Scratch();
        await using var rig = await Rig.StartAsync(settings => settings with { Data = data.Folder });
        await RecordAsync(rig);

        var adjusted = await Tool.RunAsync(
            "adjust",
            "--to",
            rig.Address,
            "--response",
            "counts",
            "--window",
            "50-100ms",
            "--discriminate",
            "*0,*2",
            "--discriminate",
            "*0,unseen"
        );
        var live = await rig.FinishAsync();

        Assert.Equal(0, adjusted.ExitCode);
        Assert.Equal(
            (3u, 36u, 0.05),
            (live.Estimates[0].Stimuli, live.Estimates[0].Trials, live.Estimates[0].BinSeconds)
        );
        Assert.Equal(Math.Log2(3), live.Estimates[0].Answer.Information.Value, 0.15);
        Assert.Equal([20, 40, 60], live.Tuning.Curves[0].Rates);
        Assert.Equal(1, live.Discriminations[0].Accuracy.Value);
        Assert.Contains("No stimulus matches 'unseen'", live.Discriminations[1].Note, StringComparison.Ordinal);

        var journal = Directory.GetFiles(data.Folder, "*.journal").Single();
        var again = V1.Update.Parser.ParseJson((await Tool.RunAsync("analyze", journal, "--json")).Output);
        Assert.Equal(live.Estimates, again.Estimates);
        Assert.Equal(live.Discriminations, again.Discriminations);

        var undone = V1.Update.Parser.ParseJson(
            (await Tool.RunAsync("analyze", journal, "--json", "--window", "none")).Output
        );
        Assert.Equal((6u, 0.02), (undone.Estimates[0].Bins, undone.Estimates[0].BinSeconds));
        Assert.Equal(0, undone.Units[0].Rate);
    }

    [Fact]
    public async Task A_new_name_is_refused_unless_the_set_up_allows_it_and_a_refused_batch_adds_none()
    {
        await using var rig = await Rig.StartAsync();
        var open = Rig.Config();
        open.NewStimulusDuration = open.Stimuli[0].Duration;
        await rig.CreateAsync();
        await rig.CreateAsync("open", open);
        V1.Batch Naming(string experiment, params string[] names) =>
            new()
            {
                Experiment = experiment,
                Sequence = 1,
                Onsets = { names.Select((name, i) => new V1.Onset { Tick = 1000 * i, Stimulus = name }) },
            };

        var closed = await Assert.ThrowsAsync<RpcException>(() => rig.SendAsync(Naming("run", "new")));
        var many = await Assert.ThrowsAsync<RpcException>(() =>
            rig.SendAsync(Naming("open", [.. Enumerable.Range(0, Limits.Stimuli).Select(number => $"{number}")]))
        );
        await rig.SendAsync(Naming("open", "new", ""));

        Assert.Contains("new_stimulus_duration", closed.Status.Detail, StringComparison.Ordinal);
        Assert.Equal(StatusCode.ResourceExhausted, many.StatusCode);
        Assert.Equal(
            [("stimulus", 1u), ("new", 1u)],
            (await rig.FinishAsync("open")).Stimuli.Select(each => (each.Name, each.Dropped))
        );
    }

    [Theory]
    [InlineData("50ms..250ms", "50ms..250ms")]
    [InlineData("50 to 250 ms", "50ms..250ms")]
    [InlineData("-0.2--0.05s", "-200ms..-50ms")]
    [InlineData("50ms,1s", "50ms..1s")]
    [InlineData("0..1s", "0s..1s")]
    [InlineData("50..250", null)]
    public void Windows_are_read_as_people_write_them(string text, string? expected) =>
        Assert.Equal((expected is not null, expected), (Window.TryParse(text, out var window), window?.ToString()));

    [Theory]
    [InlineData("left*", "left 20", true)]
    [InlineData("*at*60", "left_at_60", true)]
    [InlineData("a*a", "a", false)]
    [InlineData("left", "left 20", false)]
    [InlineData("a.?", "abc", false)]
    public void Only_a_star_is_special_in_a_name(string pattern, string name, bool expected) =>
        Assert.Equal(expected, StimulusPair.Matches(pattern, name));
}
