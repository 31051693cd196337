using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Numerics;
using NoiseSynergy.Simulation.Exact;

namespace NoiseSynergy.Simulation.Populations;

/// <summary>A population whose answer is known. A seed draws its tuning, its stimulus and its responses.</summary>
/// <param name="Name">As in the validation's tables.</param>
/// <param name="Repeats">The default length of a recording.</param>
/// <param name="Draw">Draws the tuning and the stimulus.</param>
internal sealed record Population(string Name, int Repeats, Func<Random, ResponseModel> Draw)
{
    /// <summary>The kind of mechanism behind its correlations.</summary>
    public string Family { get; init; } = "";

    /// <summary>A network fitted to a real raster. A seed draws only its responses.</summary>
    public static Population TwinOf(string name, Raster raster)
    {
        var model = new Lazy<ResponseModel>(() => FittedNetwork.Of(raster));
        return new(name, 60, _ => model.Value) { Family = "retinas" };
    }

    public Raster Sample(int repeats, int seed) => Model(seed).Sample(repeats, seed);

    /// <summary>For the very stimulus values that this seed shows.</summary>
    public Truth Truth(int seed) => Model(seed).Truth;

    // The streams of Random for consecutive seeds are correlated, so the seed is scrambled.
    private ResponseModel Model(int seed) => Draw(new Random(new SplitMix(seed, -1).Next(int.MaxValue)));
}
