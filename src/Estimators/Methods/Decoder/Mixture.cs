using System.Numerics;
using System.Runtime.CompilerServices;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators.Decoding;

/// <summary>A population that is in one of several states, which each trial draws anew.</summary>
internal sealed class Mixture(Network[] states, double[] probabilities) : IGenerator
{
    private readonly float[] logs = Array.ConvertAll(probabilities, probability => (float)Math.Log(probability));

    [MethodImpl(MethodImplOptions.AggressiveOptimization), SkipLocalsInit]
    public void LogOdds(Response fired, Span<float> row)
    {
        Span<float> ofStates = stackalloc float[states.Length * row.Length];
        for (var k = 0; k < states.Length; k++)
        {
            states[k].LogOdds(fired, ofStates.Slice(k * row.Length, row.Length));
        }

        Span<Vector<float>> all = FloatRows.Vectors(ofStates),
            target = FloatRows.Vectors(row);
        for (var v = 0; v < target.Length; v++)
        {
            Vector<float> top = new(float.MinValue),
                sum = default;
            for (var k = 0; k < logs.Length; k++)
            {
                top = Vector.MaxNative(top, all[k * target.Length + v] += new Vector<float>(logs[k]));
            }

            for (var at = v; at < all.Length; at += target.Length)
            {
                sum += VectorFunctions.Exp(Vector.MaxNative(new(Scoring.LowestLogOdds), all[at] - top));
            }

            target[v] = top + VectorFunctions.Log(sum);
        }
    }

    public double LogLikelihood(Response fired, int bin)
    {
        var joint = new double[states.Length];
        for (var k = 0; k < joint.Length; k++)
        {
            joint[k] = logs[k] + states[k].LogLikelihood(fired, bin);
        }

        var top = joint.Max();
        return top + Math.Log(joint.Sum(log => Math.Exp(log - top)));
    }

    public void Draw(int bin, ref SplitMix random, Span<int> responses)
    {
        var (state, left) = (0, random.NextDouble());
        while (state < states.Length - 1 && (left -= probabilities[state]) >= 0)
        {
            state++;
        }

        states[state].Draw(bin, ref random, responses);
    }

    public IEnumerable<(double Weight, float[] LogOdds)> Conditions(int bin, SplitMix random) =>
        states.Zip(probabilities, (state, probability) =>
            (probability, state.Conditions(bin, random).Single().LogOdds)
        );
}
