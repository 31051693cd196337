using NoiseSynergy.Simulation.Rings;

namespace NoiseSynergy.Simulation.Populations;

/// <summary>The populations that the estimators are validated on, in families by what correlates their units.</summary>
internal static class Catalogue
{
    public static IReadOnlyList<Population> All { get; } =
    [
        .. Family(
            "independent",
            Ring("independent"),
            new("tuned-200", 50, random => AngleTuning.Continuous(random, 200, jitter: 0)),
            new("features-400", 50, random => new FeatureTuning(random, 400).Independent()),
            new("blind-256", 50, random => new FeatureTuning(random, 256).Blind()),
            new("eight-stimuli-150", 200, random => AngleTuning.EightDirections(random, 150, jitter: 0)),
            new("counts-independent-40", 100, random => Gratings.Draw(random))
        ),
        .. Family("rings", Ring("moderate"), Ring("inhibitory"), Ring("sparse"), Ring("strong"), Ring("dense")),
        .. Family(
            "full-field",
            Ring("full-field"),
            Ring("full-field-96"),
            Ring("on-off"),
            Ring("inhibited-full-field")
        ),
        .. Family(
            "limiting",
            new("limited-40", 50, random => AngleTuning.Continuous(random, 40, jitter: 0.4)),
            new("limited-200", 50, random => AngleTuning.Continuous(random, 200, jitter: 0.4)),
            new("noise-along-100", 50, random => new FeatureTuning(random, 100).NoiseAlongFeature()),
            new("eight-stimuli-limited-150", 200, random => AngleTuning.EightDirections(random, 150, jitter: 0.4)),
            new("counts-limited-40", 100, random => Gratings.Draw(random, jitter: 0.5)),
            new("wave-72", 60, TravellingWave.Draw)
        ),
        .. Family(
            "gain",
            Ring("shared-gain"),
            Ring("gain-and-coupling"),
            new("noise-mixed-100", 50, random => new FeatureTuning(random, 100).MixedNoise()),
            new("attention-96", 80, Attention.Draw),
            new("counts-gain-40", 100, random => Gratings.Draw(random, gain: 0.25))
        ),
        .. Family(
            "states",
            new("up-down-60", 50, random => new FeatureTuning(random, 60).UpAndDown()),
            new("adaptation-90", 60, Adaptation.Draw),
            new("blinks-64", 80, Blinks.Draw),
            new("counts-swings-110", 100, AuditoryCortex.Draw)
        ),
        .. Family(
            "changing",
            new("switching-8", 50, random => new FeatureTuning(random, 8).Switching()),
            new("switching-24", 50, random => new FeatureTuning(random, 24).Switching()),
            new("remapping-80", 50, Remapping.Draw),
            new("rivalry-80", 60, Rivalry.Draw)
        ),
        .. Family(
            "groups",
            new("competition-48", 80, Competition.Draw),
            new("split-units-40", 50, SplitUnits.Draw),
            new("assemblies-50", 60, Assemblies.Draw),
            new("bursts-70", 60, Bursts.Draw)
        ),
        .. Family(
            "networks",
            new("weak-chain-60", 60, random => Networks.Chain(random, 60, coupling: 1, smooth: 1)),
            new("strong-chain-60", 60, random => Networks.Chain(random, 60, coupling: 4, smooth: 1)),
            new("wide-chain-100", 60, random => Networks.Chain(random, 100, coupling: 1.6, smooth: 3, reach: 4)),
            new("circuit-80", 60, Networks.SparseCircuit),
            new("mosaic-64", 60, Networks.Mosaic)
        ),
        .. Family("retinas", new Population("movie-retina-160", 60, MovieRetina.Draw)),
        // These must guide nothing in the estimator's design, so that they show what to expect of new data.
        .. Family(
            "untried",
            new("inhibition-50", 60, Untried.Inhibition),
            new("layers-90", 60, Untried.Layers),
            new("counts-columns-36", 100, Untried.Columns)
        ),
    ];

    public static Population Named(string name) => All.Single(population => population.Name == name);

    private static Population Ring(string name) =>
        new(name, 64, random => RingPopulation.Scenarios[name].Model(1000, random));

    private static IEnumerable<Population> Family(string name, params Population[] members) =>
        members.Select(member => member with { Family = name });
}
