using NoiseSynergy.Simulation.Exact;

namespace NoiseSynergy.Simulation.Populations;

/// <summary>
/// Groups of five neurons that sometimes ignite together. Stimuli set how often a group does, and each neuron's own
/// spikes besides, so synchrony says something that lone spikes do not.
/// </summary>
internal static class Assemblies
{
    private const int Stimuli = 400;
    private const int Groups = 10;
    private const int Size = 5;
    private const double Recruited = 0.75;

    public static ResponseModel Draw(Random random)
    {
        Circuit[] groups = [.. Enumerable.Range(0, Groups).Select(_ => new Circuit([1], [Group(random)]))];
        return new(Stimuli, groups);
    }

    private static Block Group(Random random) => new(Size, 1, Stimuli, (_, _) =>
        {
            var ignites = 1 - Math.Exp(-Math.Exp(Gaussian.Draw(random, 1, Math.Log(0.05), 1.1)[0]));
            var own = Array.ConvertAll(Gaussian.Draw(random, Size, Math.Log(0.04), 0.9), log =>
                1 - Math.Exp(-Math.Exp(log))
            );
            double Given(int word, double added) =>
                own.Select(
                        (alone, unit) =>
                            (word >> unit & 1) == 0 ? (1 - alone) * (1 - added) : 1 - (1 - alone) * (1 - added)
                    )
                    .Aggregate((a, b) => a * b);
            return
            [
                .. Enumerable
                    .Range(0, 1 << Size)
                    .Select(word => ignites * Given(word, Recruited) + (1 - ignites) * Given(word, 0)),
            ];
        });
}
