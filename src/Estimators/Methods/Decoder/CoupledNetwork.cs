using System.Runtime.CompilerServices;
using NoiseSynergy.Estimators.Numerics;
using static NoiseSynergy.Estimators.Decoding.DecoderSettings;

namespace NoiseSynergy.Estimators.Decoding;

/// <summary>
/// Its units' log-odds are their fields plus the drive d from their parents' spikes. At a rate p, that adds d for each
/// of a unit's own spikes, and changes ln P(0) by −ln(1 + p(e^d − 1)), or for a count by −p(e^d − 1).
/// </summary>
internal sealed class CoupledNetwork : Network
{
    // A product of factors whose logarithms are this large in all, and of one more, still fits a float.
    private const float LargestLog = 80 - Extreme;

    private readonly Couplings couplings;
    private readonly FloatRows rates;

    public CoupledNetwork(FloatRows fields, FiringLaw law, Couplings couplings)
        : base(fields, law) => (this.couplings, rates) = (couplings, Rates());

    public override Network SelectBins(int[] bins) => new CoupledNetwork(Fields.SelectColumns(bins), Law, couplings);

    [MethodImpl(MethodImplOptions.AggressiveOptimization), SkipLocalsInit]
    public override void LogOdds(Response fired, Span<float> row)
    {
        base.LogOdds(fired, row);
        var driven = couplings.Drives(fired, stackalloc int[Fields.Rows], stackalloc float[Fields.Rows]);
        Span<float> excess = stackalloc float[driven.Length];
        var (first, room) = (0, LargestLog);
        for (var i = 0; i < excess.Length; i++)
        {
            excess[i] = (MathF.Exp(driven.Sizes[i]) - 1) * (Law.IsPoisson ? -1 : 1);
            if (!Law.IsPoisson && ((room -= Math.Abs(driven.Sizes[i])) < 0 || i == excess.Length - 1))
            {
                rates.SubtractLogOfProduct(row, excess[first..(i + 1)], driven.Units[first..(i + 1)]);
                (first, room) = (i + 1, LargestLog);
            }
        }

        if (Law.IsPoisson)
        {
            rates.AddRows(row, excess, driven.Units);
        }
    }

    public override double LogLikelihood(Response fired, int bin)
    {
        var sum = base.LogLikelihood(fired, bin);
        var driven = couplings.Drives(fired, stackalloc int[Fields.Rows], stackalloc float[Fields.Rows]);
        for (var i = 0; i < driven.Length; i++)
        {
            var (own, more) = (
                fired.Units.IndexOf(driven.Units[i]),
                rates[driven.Units[i]][bin] * (Math.Exp(driven.Sizes[i]) - 1)
            );
            sum += (own < 0 ? 0 : fired.Sizes[own] * driven.Sizes[i]) - (Law.IsPoisson ? more : Math.Log(1 + more));
        }

        return sum;
    }

    public override void Draw(int bin, ref SplitMix random, Span<int> responses)
    {
        foreach (var unit in couplings.Order)
        {
            responses[unit] = Law.Draw(Fields[unit][bin] + couplings.Drive(unit, responses), ref random);
        }
    }

    public override IEnumerable<(double Weight, float[] LogOdds)> Conditions(int bin, SplitMix random)
    {
        var responses = new int[Fields.Rows];
        for (var draw = 0; draw < DrawsForMarginals; draw++)
        {
            Draw(bin, ref random, responses);
            yield return (
                1.0 / DrawsForMarginals,
                [.. responses.Select((_, unit) => Fields[unit][bin] + couplings.Drive(unit, responses))]
            );
        }
    }
}
