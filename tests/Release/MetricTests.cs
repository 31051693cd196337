using System.Collections.Concurrent;
using System.Diagnostics.Metrics;

namespace NoiseSynergy.Tests.Release;

public sealed class MetricTests
{
    private static readonly string[] Instruments =
    [
        "Counter noisesynergy.batches.accepted {batch}",
        "Counter noisesynergy.spikes.accepted {spike}",
        "Counter noisesynergy.spikes.rejected {spike}",
        "Counter noisesynergy.journal.written By",
        "Histogram noisesynergy.journal.flush.duration s",
        "Histogram noisesynergy.evaluation.duration s",
        "Counter noisesynergy.evaluation.failures {failure}",
        "UpDownCounter noisesynergy.subscribers {subscriber}",
        "noisesynergy.evaluation.duration pass=quick",
        "noisesynergy.evaluation.duration pass=checks",
        "noisesynergy.evaluation.duration pass=trend",
    ];

    [Fact]
    public async Task The_meter_keeps_its_instruments_with_their_kinds_units_and_tags()
    {
        ConcurrentBag<string> seen = [];
        using var listener = new MeterListener();
        listener.InstrumentPublished = (instrument, _) =>
        {
            if (instrument.Meter.Name == "NoiseSynergy")
            {
                seen.Add($"{instrument.GetType().Name.Split('`')[0]} {instrument.Name} {instrument.Unit}");
                listener.EnableMeasurementEvents(instrument);
            }
        };
        listener.SetMeasurementEventCallback<double>(
            (instrument, _, tags, _) =>
            {
                foreach (var (key, value) in tags)
                {
                    seen.Add($"{instrument.Name} {key}={value}");
                }
            }
        );
        listener.Start();

        await using var rig = await Rig.StartAsync();
        await Tool.RunAsync("simulate", "--repeats", "20", "--duration", "1s", "--to", rig.Address, "--speed", "max");

        // A pass may be timed just after its result is out.
        await Task.WhenAny(Waiting.UntilAsync(() => !Instruments.Except(seen).Any()));
        Instruments.Except(seen).AssertNone();
    }
}
