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
    public Raster Sample(int repeats, int seed) => Model(seed).Sample(repeats, seed);

    /// <summary>For the very stimulus values that this seed shows.</summary>
    public Truth Truth(int seed) => Exact.Truth.Of(Model(seed));

    // The streams of Random for consecutive seeds are correlated, so the seed is scrambled.
    private ResponseModel Model(int seed) => Draw(new Random(new SplitMix(seed, -1).Next(int.MaxValue)));
}
