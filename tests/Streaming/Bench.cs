using System.Reactive.Subjects;
using NoiseSynergy.Estimators;
using NoiseSynergy.Streaming;
using NoiseSynergy.Streaming.Binning;
using NoiseSynergy.Streaming.Evaluation;
using NoiseSynergy.Streaming.Events;
using NoiseSynergy.Streaming.Setup;

namespace NoiseSynergy.Tests.Streaming;

/// <summary>The binning stages, driven by hand on one thread.</summary>
internal sealed class Bench : IDisposable
{
    private readonly Subject<AdmittedBatch> batches = new();
    private readonly Dictionary<string, ulong> sequences = [];
    private ExperimentState state;

    public Bench(ExperimentConfig? config = null)
    {
        config ??= Config;
        state = new(config, Roster.Start(config), Snapshot.Empty(config));
        batches.BinIntoRepeats(config).Accumulate(config).Subscribe(snapshot => state = state with { Snapshot = snapshot });
    }

    /// <summary>A tick is a millisecond. A repeat is three bins of 10, and spikes may be 5 late.</summary>
    public static ExperimentConfig Config { get; } = new()
    {
        ClockRate = 1000,
        Stimuli = [new("a", Ms(30))],
        AllowedLateness = Ms(5),
        OnsetLateness = Ms(100),
        Analysis = new() { BinWidth = Ms(10) },
    };

    public Update Update => state.ToUpdate("test", null);

    public StimulusProgress Progress => Update.Stimuli[0];

    public static Duration Ms(double milliseconds) => Duration.FromSeconds(milliseconds / 1000);

    public Raster Raster(string stimulus = "a") => Selection.All(state.ToEvaluate).First(selection => selection.Stimulus == stimulus).ToResponses().Rasters[0];

    /// <summary>The first unit's bins in each repeat, such as "101 000".</summary>
    public string Fired()
    {
        var raster = Raster();
        return string.Join(' ', Enumerable.Range(0, raster.Repeats).Select(r => string.Concat(Enumerable.Range(0, raster.Bins).Select(t => raster[t, r, 0] ? '1' : '0'))));
    }

    public void Send(long[]? spikes = null, long[]? onsets = null, long[]? aborted = null, long? watermark = null, string source = "") => Send(new Batch
    {
        Source = source,
        Sequence = sequences[source] = sequences.GetValueOrDefault(source) + 1,
        Units = new uint[spikes?.Length ?? 0],
        Ticks = spikes ?? [],
        Onsets = [.. (onsets ?? []).Select(tick => new Onset(tick))],
        Aborted = [.. (aborted ?? []).Select(tick => new Onset(tick))],
        Watermark = watermark,
    });

    public void Send(Batch batch)
    {
        var (roster, admitted) = state.Roster.Admit(batch);
        state = state with { Roster = roster };
        if (admitted is not null)
        {
            batches.OnNext(admitted);
        }
    }

    public void Finish() => batches.OnCompleted();

    public void Dispose() => batches.Dispose();
}
