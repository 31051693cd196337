using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Benchmarks.Reliability;

/// <summary>Shows four stimuli in turn, for 2 s of every 2.5, to mildly tuned units that fire at 5 Hz.</summary>
internal sealed class SoakRig(int units)
{
    public const string Experiment = "run";
    public const int TrialsPerHour = 1440;
    public const int Bins = 100;
    public const int Stimuli = 4;

    private const int BatchesPerTrial = 5,
        ShownBatches = 4,
        BatchTicks = RasterEvents.ClockRate / 2;

    private readonly Random random = new(1);
    private int sent;

    public int Trials => sent / BatchesPerTrial;

    public V1.SpikeCounts Spikes { get; } = new();

    /// <summary>The next batch ends a stimulus.</summary>
    public bool IsAboutToClose => sent % BatchesPerTrial == ShownBatches - 1;

    public static ExperimentConfig Config(Analysis analysis) =>
        new()
        {
            ClockRate = RasterEvents.ClockRate,
            Stimuli =
            [
                .. Enumerable.Range(0, Stimuli).Select(number => new Stimulus($"{number}", Duration.FromSeconds(2))),
            ],
            Analysis = analysis,
        };

    public V1.Batch Next()
    {
        const int RoundTicks = Stimuli * BatchesPerTrial * BatchTicks;
        var (start, place, spikes) = ((long)sent * BatchTicks, sent % BatchesPerTrial, units * 5 / 2);
        var batch = new V1.Batch { Experiment = Experiment, Watermark = start + BatchTicks };
        batch.Onsets.Add(place == 0 ? [new V1.Onset { Tick = start, Stimulus = $"{Trials % Stimuli}" }] : []);
        for (var i = 0; i < spikes; i++)
        {
            // One spike in ten comes from an eighth of the units, which moves on with the stimuli.
            var tick = start + (long)i * BatchTicks / spikes;
            var driven = (tick % RoundTicks * units / RoundTicks + random.Next(units / 8)) % units;
            batch.Units.Add((uint)(random.Next(10) == 0 ? driven : random.Next(units)));
            batch.Ticks.Add(tick);
        }

        Spikes.Received += (ulong)spikes;
        Spikes.Binned += place < ShownBatches ? (ulong)spikes : 0;
        Spikes.Outside += place < ShownBatches ? 0 : (ulong)spikes;
        batch.Sequence = (ulong)++sent;
        return batch;
    }
}
