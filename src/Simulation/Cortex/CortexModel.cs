using MathNet.Numerics.Distributions;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Simulation.Cortex;

/// <summary>
/// Visual cortex under brief gratings in random order. Neurons are tuned to direction and fire as Poisson processes.
/// In each trial they all see the same slightly wrong direction, which limits their information, and share a gain.
/// </summary>
internal static class CortexModel
{
    private const int Units = 48;
    private const int Directions = 12;

    // In radians, and in the logarithm of the rates.
    private const double Jitter = 0.4,
        Gain = 0.15;

    // In milliseconds, which are the ticks.
    private const int Latency = 50,
        Evoked = 200,
        Trial = 400;

    /// <summary>When the neurons respond.</summary>
    public static Window Response { get; } = new(Milliseconds(Latency), Milliseconds(Latency + Evoked));

    /// <summary>Directions are named by their degrees, as "30°".</summary>
    public static Recording ToRecording(int trialsOfEach, int seed = 1)
    {
        var random = new Random(seed);
        (double Preferred, double Resting, double Peak)[] cells =
        [
            .. Enumerable
                .Range(0, Units)
                .Select(_ =>
                    (
                        Math.Tau * random.NextDouble(),
                        LogNormal.Sample(random, Math.Log(4), 0.5),
                        LogNormal.Sample(random, Math.Log(14), 0.5)
                    )
                ),
        ];
        int[] shown =
        [
            .. Enumerable
                .Range(0, trialsOfEach)
                .SelectMany(_ => Enumerable.Range(0, Directions).OrderBy(_ => random.Next()).ToArray()),
        ];
        List<Spike> spikes = [];
        foreach (var (trial, direction) in shown.Index())
        {
            var (seen, gain) = (
                Math.Tau * direction / Directions + Normal.Sample(random, 0, Jitter),
                LogNormal.Sample(random, 0, Gain)
            );
            foreach (var (unit, cell) in cells.Index())
            {
                IEnumerable<Spike> Fire(double hertz, int start, int length) =>
                    Enumerable
                        .Range(0, Poisson.Sample(random, gain * hertz * length / 1000))
                        .Select(_ => new Spike((uint)unit, (long)trial * Trial + start + random.Next(length)));
                spikes.AddRange(Fire(cell.Resting, 0, Trial));
                spikes.AddRange(
                    Fire(cell.Peak * Math.Exp(1.5 * (Math.Cos(seen - cell.Preferred) - 1)), Latency, Evoked)
                );
            }
        }

        static string NameOf(int direction) => FormattableString.Invariant($"{360 * direction / Directions}°");
        return new()
        {
            ClockRate = 1000,
            Units =
            [
                .. Enumerable.Range(1, Units).Select(number => new Unit(FormattableString.Invariant($"{number}"))),
            ],
            Stimuli =
            [
                .. Enumerable
                    .Range(0, Directions)
                    .Select(direction => new Stimulus(NameOf(direction), Milliseconds(Trial))),
            ],
            Onsets = [.. shown.Select((direction, trial) => new Onset((long)trial * Trial, NameOf(direction)))],
            Spikes = [.. spikes.OrderBy(spike => spike.Tick)],
            End = (long)shown.Length * Trial,
        };
    }

    private static Duration Milliseconds(int count) => new(count * Duration.PerSecond / 1000);
}
