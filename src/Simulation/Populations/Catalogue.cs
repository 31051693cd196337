using NoiseSynergy.Simulation.Rings;

namespace NoiseSynergy.Simulation.Populations;

/// <summary>The populations that the estimators are validated on.</summary>
internal static class Catalogue
{
    /// <summary>Those that guided the design of the estimators.</summary>
    public static IReadOnlyList<Population> Design { get; } =
    [
        .. RingPopulation.Scenarios.Select(ring => new Population(ring.Key, 64, random =>
            ring.Value.Model(1000, random)
        )),
        new("tuned-200", 50, random => AngleTuning.Continuous(random, 200, jitter: 0)),
        new("limited-40", 50, random => AngleTuning.Continuous(random, 40, jitter: 0.4)),
        new("limited-200", 50, random => AngleTuning.Continuous(random, 200, jitter: 0.4)),
        new("features-400", 50, random => new FeatureTuning(random, 400).Independent()),
        new("noise-mixed-100", 50, random => new FeatureTuning(random, 100).MixedNoise()),
        new("noise-along-100", 50, random => new FeatureTuning(random, 100).NoiseAlongFeature()),
        new("up-down-60", 50, random => new FeatureTuning(random, 60).UpAndDown()),
        new("switching-8", 50, random => new FeatureTuning(random, 8).Switching()),
        new("switching-24", 50, random => new FeatureTuning(random, 24).Switching()),
        new("blind-256", 50, random => new FeatureTuning(random, 256).Blind()),
        new("eight-stimuli-150", 200, random => AngleTuning.EightDirections(random, 150, jitter: 0)),
        new("eight-stimuli-limited-150", 200, random => AngleTuning.EightDirections(random, 150, jitter: 0.4)),
        new("counts-independent-40", 100, random => Gratings.Draw(random)),
        new("counts-limited-40", 100, random => Gratings.Draw(random, jitter: 0.5)),
        new("counts-gain-40", 100, random => Gratings.Draw(random, gain: 0.25)),
    ];

    /// <summary>Those that strain the decoder, and guided its priors and intervals.</summary>
    public static IReadOnlyList<Population> Hard { get; } =
    [
        new("movie-retina-160", 60, MovieRetina.Draw),
        new("remapping-80", 50, Remapping.Draw),
        new("competition-48", 80, Competition.Draw),
        new("adaptation-90", 60, Adaptation.Draw),
        new("blinks-64", 80, Blinks.Draw),
        new("split-units-40", 50, SplitUnits.Draw),
        new("assemblies-50", 60, Assemblies.Draw),
        new("counts-swings-110", 100, AuditoryCortex.Draw),
    ];

    /// <summary>Those that must guide nothing, so that they show what to expect on new data.</summary>
    public static IReadOnlyList<Population> Untuned { get; } =
    [
        new("wave-72", 60, TravellingWave.Draw),
        new("attention-96", 80, Attention.Draw),
        new("rivalry-80", 60, Rivalry.Draw),
    ];

    public static IReadOnlyList<Population> All { get; } = [.. Design, .. Hard, .. Untuned];

    public static Population Named(string name) => All.Single(population => population.Name == name);
}
