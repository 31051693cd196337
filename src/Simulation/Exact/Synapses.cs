namespace NoiseSynergy.Simulation.Exact;

/// <summary>
/// Direct couplings between the single units of a circuit: a spike adds to the log-odds of the units that come after
/// it. The probability of a response is then still a product over the units.
/// </summary>
internal sealed class Synapses
{
    // [unit]: the later units whose odds its spike multiplies.
    private readonly (int Unit, double Gain)[][] targets;

    /// <param name="units">How many there are.</param>
    /// <param name="weight">In log-odds, of (unit, earlier unit).</param>
    public Synapses(int units, Func<int, int, double> weight) =>
        targets = [
            .. Enumerable
                .Range(0, units)
                .Select(from =>
                    Enumerable
                        .Range(from + 1, units - from - 1)
                        .Select(to => (to, Gain: Math.Exp(weight(to, from))))
                        .Where(target => target.Gain != 1)
                        .ToArray()
                ),
        ];

    /// <summary>By what the spikes of a response multiply each unit's odds.</summary>
    public void Gains(ReadOnlySpan<int> words, Span<double> gains)
    {
        gains.Fill(1);
        for (var unit = 0; unit < targets.Length; unit++)
        {
            Spread(unit, words[unit], gains);
        }
    }

    /// <summary>Draws one response, and gives the probability that each unit had of firing in it.</summary>
    public void Draw(
        Block[] units,
        (int State, int Bin) at,
        ReadOnlySpan<double> uniforms,
        Span<int> words,
        Span<double> firing
    )
    {
        firing.Fill(1);
        for (var unit = 0; unit < units.Length; unit++)
        {
            var alone = units[unit].Probability(at.State, at.Bin, 1);
            firing[unit] = alone * firing[unit] / (1 - alone + alone * firing[unit]);
            words[unit] = uniforms[unit] < firing[unit] ? 1 : 0;
            Spread(unit, words[unit], firing);
        }
    }

    private void Spread(int unit, int word, Span<double> gains)
    {
        foreach (var (target, gain) in word == 0 ? [] : targets[unit])
        {
            gains[target] *= gain;
        }
    }
}
