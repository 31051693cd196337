using System.Reactive.Subjects;
using Microsoft.Reactive.Testing;
using NoiseSynergy.Estimators;
using NoiseSynergy.Streaming.Admission;
using NoiseSynergy.Streaming.Evaluation;
using NoiseSynergy.Streaming.Experiments;
using NoiseSynergy.Streaming.Journal;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Tests.Streaming;

/// <summary>The pipeline, driven by hand on one thread. Nothing is evaluated unless its scheduler is run.</summary>
internal sealed class Bench : IDisposable
{
    private readonly Dictionary<string, ulong> sequences = [];
    private readonly Subject<Submission[]> groups = new();
    private readonly MemoryJournal journal = new();
    private readonly ExperimentCreated created;
    private readonly long memory;
    private IDisposable? flow;
    private ExperimentState state = null!;

    public Bench(ExperimentConfig? config = null, long memory = long.MaxValue)
    {
        (created, this.memory) = (new(default, "test", config ?? Config), memory);
        Restart();
    }

    /// <summary>A tick is a millisecond. A repeat is three bins of 10, and spikes may be 5 late.</summary>
    public static ExperimentConfig Config { get; } =
        new()
        {
            ClockRate = 1000,
            Stimuli = [new("a", Ms(30))],
            AllowedLateness = Ms(5),
            OnsetLateness = Ms(100),
            Analysis = new() { BinWidth = Ms(10) },
        };

    public TestScheduler Scheduler { get; private set; } = null!;

    public MemoryBudget Memory { get; private set; } = null!;

    /// <summary>Is called ahead of each computation.</summary>
    public Action<Node> Computing { get; set; } = _ => { };

    /// <summary>Is called with each state.</summary>
    public Action<ExperimentState> Seeing { get; set; } = _ => { };

    public ExperimentState State => state;

    public EvaluationInput Input => state.ToEvaluate;

    public Update Update => state.ToUpdate();

    public StimulusProgress Progress => Update.Stimuli[0];

    public static Duration Ms(double milliseconds) => Duration.FromSeconds(milliseconds / 1000);

    public Selection Selection(string stimulus = "a") =>
        NoiseSynergy.Streaming.Evaluation.Selection.All(state.ToEvaluate).First(one => one.Stimulus == stimulus);

    public Raster Raster(string stimulus = "a") => Selection(stimulus).ToResponses().Rasters[0];

    /// <summary>The first unit's bins in each repeat, such as "101 000".</summary>
    public string Fired()
    {
        var raster = Raster();
        return string.Join(
            ' ',
            Enumerable
                .Range(0, raster.Repeats)
                .Select(r => string.Concat(Enumerable.Range(0, raster.Bins).Select(t => raster[t, r, 0] ? '1' : '0')))
        );
    }

    public void Send(
        long[]? spikes = null,
        long[]? onsets = null,
        long[]? aborted = null,
        long? watermark = null,
        string source = ""
    ) =>
        Send(
            new Batch
            {
                Source = source,
                Sequence = sequences[source] = sequences.GetValueOrDefault(source) + 1,
                Units = new uint[spikes?.Length ?? 0],
                Ticks = spikes ?? [],
                Onsets = [.. (onsets ?? []).Select(tick => new Onset(tick))],
                Aborted = [.. (aborted ?? []).Select(tick => new Onset(tick))],
                Watermark = watermark,
            }
        );

    public void Send(Batch batch) => Apply(new BatchAccepted(default, batch));

    public void Finish() => Apply(new ExperimentFinished(default));

    public void Apply(JournalEntry entry)
    {
        var submission = new Submission(_ => entry);
        groups.OnNext([submission]);
        Assert.Null(submission.Answer.Exception);
    }

    /// <summary>Starts again from the journal, as a server does.</summary>
    public void Restart()
    {
        flow?.Dispose();
        var read = new Readmission(created);
        read.Apply(journal.Read(0, journal.End), _ => { });
        var services = new ExperimentServices
        {
            Scheduler = Scheduler = new(),
            Memory = Memory = new(memory),
            Computing = node => Computing(node),
        };
        flow = DataFlow.Run(groups, read.Record, journal, services).Subscribe(next => Seeing(state = next));
    }

    /// <summary>With a restart, unless the scheduler is to bin the journal again.</summary>
    public void Change(Func<Analysis, Analysis> change, bool restart = true)
    {
        Apply(new AnalysisChanged(default, Numbering.Change(state.Config, state.Snapshot.Data, change)));
        if (restart)
        {
            Restart();
        }
    }

    public void Dispose()
    {
        flow?.Dispose();
        journal.Dispose();
    }

    private sealed class MemoryJournal : IJournal
    {
        private readonly List<JournalEntry> all = [];

        public long End => all.Count;

        public void Append(IReadOnlyList<JournalEntry> entries) => all.AddRange(entries);

        public IEnumerable<JournalEntry> Read(long start, long end) => all[(int)start..(int)end];

        public void Dispose() { }
    }
}
