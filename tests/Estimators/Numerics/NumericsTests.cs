using System.Numerics;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Tests.Estimators;

public sealed class NumericsTests
{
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
