using System.Reactive.Concurrency;
using NoiseSynergy.Cli.Transport;
using NoiseSynergy.Streaming.Journal;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Tests.Cli;

/// <summary>Whatever ends a bridge or is too much for an experiment, each line is delivered or named.</summary>
public sealed class DeliveringLinesTests
{
    [Fact]
    public async Task A_sender_that_dies_at_any_byte_leaves_exactly_its_whole_lines()
    {
        const string Text = "onset\t49.5\r\nspike\t49.55\tµ12\nnow\t50\nonset\t51\n";
        for (var cut = 0; cut <= Text.Length; cut++)
        {
            var lines = await ReadAhead.Of(new StringReader(Text[..cut]), default).ReadAllAsync().ToArrayAsync().Soon();

            var parts = Text[..cut].Split('\r', '\n');
            Assert.Equal(
                parts[..^1].Where(part => part.Length > 0),
                lines.Where(line => !line.Torn).Select(line => line.Text)
            );
            Assert.Equal(parts[^1], lines.SingleOrDefault(line => line.Torn).Text ?? "");
        }
    }

    [Theory]
    [InlineData("onset\t{0}\timage {0}\n", Limits.Stimuli, "at most 4096 stimuli")]
    [InlineData("spike\t0\tunit {0}\n", Limits.Units, "at most 16384 units")]
    [InlineData("onset\t{0}\ta\n", Limits.RepeatsPerStimulus, "at most 20000 repeats")]
    [InlineData("abort\t{0}\tnever shown {0}\n", Limits.Stimuli, "at most 4096 stimuli")]
    public async Task One_event_too_many_is_left_out_and_those_after_it_arrive(string line, int most, string said)
    {
        await using var rig = await Rig.StartAsync(settings =>
            settings with
            {
                Services = new() { Scheduler = new HistoricalScheduler() },
            }
        );
        var many = Enumerable.Range(0, most + 1).Select(n => line.Replace("{0}", $"{n}", StringComparison.Ordinal));

        var told = await DeliverAsync(
            rig,
            new StringReader(string.Concat(many) + "spike\t0\tunit 0\nonset\t4"),
            default
        );

        var update = await rig.LatestAsync();
        Assert.Equal(
            (line.StartsWith("spike", StringComparison.Ordinal) ? most + 1 : 1, 0),
            ((int)update.Spikes.Received, (int)update.Spikes.Rejected)
        );
        Assert.Contains(said, told, StringComparison.Ordinal);
        Assert.Contains(update.Warnings, warning =>
            warning.Message.Contains("'onset 4' was left out", StringComparison.Ordinal)
        );
    }

    [Fact]
    public async Task Lines_behind_a_note_that_waits_are_delivered_after_Ctrl_C()
    {
        using var writing = new ManualResetEventSlim(true);
        await using var rig = await Rig.StartAsync(settings =>
            settings with
            {
                Services = new() { Disk = journal => new HeldDisk(journal, writing) },
            }
        );
        using var stop = new CancellationTokenSource();
        using var text = new Watched("spike\t0\ta\nnote\tdrug on\nspike\t1\ta\nspike\t2\ta\n", writing.Reset, () =>
        {
            stop.Cancel();
            writing.Set();
        });

        await Assert.ThrowsAsync<OperationCanceledException>(() => DeliverAsync(rig, text, stop.Token));

        var update = await rig.LatestAsync();
        Assert.Equal((3ul, "drug on"), (update.Spikes.Received, update.Notes.Single().Text));
    }

    private static async Task<string> DeliverAsync(Rig rig, TextReader text, CancellationToken stop)
    {
        using StringWriter told = new();
        var config = new V1.ExperimentConfig
        {
            ClockRate = 1000,
            NewStimulusDuration = Rig.Config().Stimuli[0].Duration,
        };
        using var connection = new Connection(rig.Server.GrpcAddress, new(), _ => { });
        await new EventLines(connection, await rig.CreateAsync("run", config), new(TextWriter.Null, told))
            .DeliverAsync(text, stop)
            .Soon();
        return told.ToString();
    }

    // Says when it is first read and when all of it has been.
    private sealed class Watched(string text, Action starting, Action drained) : TextReader
    {
        private int place;

        public override int Read()
        {
            (
                place == 0 ? starting
                : place == text.Length ? drained
                : () => { }
            )();
            return place < text.Length ? text[place++] : -1;
        }
    }

    private sealed class HeldDisk(IJournal inner, ManualResetEventSlim writing) : IJournal
    {
        public long End => inner.End;

        public void Append(IReadOnlyList<JournalEntry> entries)
        {
            writing.Wait();
            inner.Append(entries);
        }

        public IEnumerable<JournalEntry> Read(long start, long end) => inner.Read(start, end);

        public void Dispose() => inner.Dispose();
    }
}
