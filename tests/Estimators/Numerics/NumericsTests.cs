using System.Numerics;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Tests.Estimators;

public sealed class NumericsTests
{
    [Fact]
    public void Bits_set_in_both_vectors_are_counted_at_every_length_and_density()
    {
        var random = new Random(1);
        for (var length = 0; length < 300; length++)
        {
            ulong Word() => length % 3 == 0 ? ulong.MaxValue : (ulong)random.NextInt64(long.MinValue, long.MaxValue);
            (ulong A, ulong B)[] words = [.. Enumerable.Range(0, length).Select(_ => (Word(), Word()))];

            Assert.Equal(
                words.Sum(word => (long)ulong.PopCount(word.A & word.B)),
                BitVectors.CountBoth([.. words.Select(word => word.A)], [.. words.Select(word => word.B)])
            );
        }
    }

    [Fact]
    public void Exp_and_Log_are_within_rounding_of_the_scalar_functions()
    {
        var random = new Random(1);
        for (var i = 0; i < 100_000; i++)
        {
            var power = 160 * random.NextSingle() - 80;
            Assert.InRange(VectorFunctions.Exp(new Vector<float>(power))[0] / Math.Exp(power), 1 - 2e-7, 1 + 2e-7);

            var x = i % 2 == 0 ? 2 * random.NextDouble() : Math.Exp(-700 * random.NextDouble());
            Assert.InRange(VectorFunctions.Log(new Vector<double>(x))[0] / Math.Log(x), 1 - 1e-15, 1 + 1e-15);

            var single = MathF.Exp(power);
            Assert.Equal(Math.Log(single), VectorFunctions.Log(new Vector<float>(single))[0], 1e-5);
        }
    }
}
