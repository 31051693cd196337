using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using NoiseSynergy.Estimators.Numerics;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Simulation.Faults;

/// <summary>
/// Independent Poisson units under a smooth movie, recorded with faults that pass for noise correlation. Without them
/// the noise synergy is zero. Times are in milliseconds.
/// </summary>
internal sealed record FaultyRecording(int Units = 60, int Repeats = 50, int Length = 12_000)
{
    private const int Features = 3,
        Waves = 40,
        Gap = 200;

    // In radians a millisecond, and in log-odds of a spike in 20 ms.
    private const double Bandwidth = 0.035,
        Depth = 1.8,
        Baseline = -3.5;

    /// <summary>The share of their rates that units lose by the end.</summary>
    public double Rundown { get; init; }

    /// <summary>The share of the responses that has become those to another movie by the end.</summary>
    public double Morph { get; init; }

    /// <summary>The deviation of each repeat's delay.</summary>
    public double Jitter { get; init; }

    /// <summary>The delay of the last repeat.</summary>
    public double Creep { get; init; }

    /// <summary>Also gives each repeat's true delay.</summary>
    public (Recording Recording, int[] Delays) Simulate(int seed)
    {
        var random = new Random(new SplitMix(seed, Units).Next(int.MaxValue));
        double[][] tunings = [.. Enumerable.Range(0, Units).Select(_ => Direction(random))];
        double[][] early = Rates(random, tunings),
            late = Rates(random, tunings);
        double Age(int repeat) => repeat / (Repeats - 1.0);
        int[] delays =
        [
            .. Enumerable
                .Range(0, Repeats)
                .Select(repeat => (int)Math.Round(Normal.Sample(random, Creep * Age(repeat), Jitter))),
        ];
        long Onset(int repeat) => Gap + (long)repeat * (Length + Gap);
        List<Spike> spikes = [];
        for (var repeat = 0; repeat < Repeats; repeat++)
        {
            for (var time = 0; time < Length; time++)
            {
                var shown = (time - delays[repeat] + Length) % Length;
                for (var unit = 0; unit < Units; unit++)
                {
                    if (
                        random.NextDouble()
                        < double.Lerp(early[shown][unit], late[shown][unit], Morph * Age(repeat))
                            * (1 - Rundown * Age(repeat))
                    )
                    {
                        spikes.Add(new((uint)unit, Onset(repeat) + time));
                    }
                }
            }
        }

        var recording = new Recording
        {
            ClockRate = 1000,
            Units = [.. Enumerable.Range(0, Units).Select(unit => new Unit(FormattableString.Invariant($"{unit}")))],
            Stimuli = [new(Stimulus.DefaultName, Duration.FromSeconds(Length / 1000.0))],
            Onsets = [.. Enumerable.Range(0, Repeats).Select(repeat => new Onset(Onset(repeat)))],
            Spikes = spikes,
            End = Onset(Repeats),
        };
        return (recording, delays);
    }

    private static double[] Direction(Random random)
    {
        double[] weights = [.. Normal.Samples(random, 0, 1).Take(Features)];
        return Array.ConvertAll(weights, weight => weight / Math.Sqrt(DoubleRows.Dot(weights, weights)));
    }

    // [millisecond][unit]. Each feature is a sum of waves of random frequency and phase.
    private double[][] Rates(Random random, double[][] tunings)
    {
        (double Frequency, double Phase)[][] waves =
        [
            .. Enumerable
                .Range(0, Features * Waves)
                .Select(_ => (Normal.Sample(random, 0, Bandwidth), Math.Tau * random.NextDouble()))
                .Chunk(Waves),
        ];
        double[] At(int time)
        {
            var features = Array.ConvertAll(waves, feature =>
                feature.Sum(wave => Math.Cos(wave.Frequency * time + wave.Phase)) * Math.Sqrt(2.0 / Waves)
            );
            return Array.ConvertAll(tunings, tuning =>
                SpecialFunctions.Logistic(Baseline + Depth * DoubleRows.Dot(tuning, features)) / 20
            );
        }

        return [.. Enumerable.Range(0, Length).Select(At)];
    }
}
