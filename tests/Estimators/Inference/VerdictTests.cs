using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Inference;
using NoiseSynergy.Estimators.Resummed;

namespace NoiseSynergy.Tests.Estimators;

/// <summary>The table in docs/method.md, from both sides of each of its thresholds.</summary>
public sealed class VerdictTests
{
    // The chain's information is 2. The half-widths are 0.6 and 0.8 of the noise, which is thus their combination.
    [Theory]
    [InlineData(10, 2, 0, 0, 0, Verdict.Holds)]
    [InlineData(9, 2, 0, 0, 0, Verdict.TooFewRepeats)]
    [InlineData(50, 2.159, 0, 0, 0, Verdict.Holds)]
    [InlineData(50, 2.161, 0, 0, 0, Verdict.OutOfRange)]
    [InlineData(50, 1.839, 0, 0, 0, Verdict.OutOfRange)]
    [InlineData(50, 2.279, 0, 0, 0.2, Verdict.TooFewRepeats)]
    [InlineData(50, 2.281, 0, 0, 0.2, Verdict.OutOfRange)]
    [InlineData(50, 2, 0, 0, 0.319, Verdict.Holds)]
    [InlineData(50, 2, 0, 0, 0.321, Verdict.TooFewRepeats)]
    [InlineData(50, 2, 0.059, 0, 0, Verdict.Holds)]
    [InlineData(50, 2, 0.061, 0, 0, Verdict.OutOfRange)]
    [InlineData(50, 2, 0.061, 0, 0.1, Verdict.TooFewRepeats)]
    [InlineData(50, 2, -0.499, -0.4, 0, Verdict.Holds)]
    [InlineData(50, 2, -0.501, -0.4, 0, Verdict.OutOfRange)]
    public void The_resummed_estimate_is_compared_with_the_chain(
        int repeats,
        double information,
        double synergy,
        double chainSynergy,
        double noise,
        Verdict expected
    )
    {
        static Measurement Around(double value, double width) => new(value, value - width, value + width);
        var estimate = new Estimate
        {
            Repeats = repeats,
            Resummed = new(Around(information, 0.6 * noise), Around(synergy, 0.6 * noise)),
            Chain = new(Around(2, 0.8 * noise), Around(chainSynergy, 0.8 * noise)),
        };

        Assert.Equal(expected, VerdictRules.Decide(estimate, new()).Verdict);
    }

    // Taken as independent, the units have a total entropy of 1 and a noise entropy of 0.6.
    [Theory]
    [InlineData(1.019, 1.019, 0.619, null)]
    [InlineData(-0.019, -0.019, -0.019, null)]
    [InlineData(1.021, 0.9, 0.5, "total")]
    [InlineData(-0.021, 0.9, 0.5, "total")]
    [InlineData(0.9, 1.021, 0.5, "conditionally independent")]
    [InlineData(0.9, 0.9, 0.621, "noise")]
    [InlineData(0.9, 0.9, -0.021, "noise")]
    public void An_entropy_beyond_its_bounds_is_named(double total, double independent, double noise, string? broken)
    {
        static EntropyTerms Terms(double zeroth, double resummed) => new(zeroth, 0, resummed - zeroth, 0, 0);
        var entropies = new Entropies(Terms(1, total), Terms(1, independent), Terms(0.6, noise));

        var sentence = EntropyBounds.Broken(entropies, new(total - noise, 0));

        Assert.Equal(broken, sentence?.Split("it puts the ")[1].Split(" entropy")[0]);
    }

    [Theory]
    [InlineData(Verdict.Holds, Methods.Resummed | Methods.Chain, "resummed")]
    [InlineData(Verdict.TooFewRepeats, Methods.Resummed | Methods.Chain, "chain")]
    [InlineData(Verdict.Unchecked, Methods.Resummed | Methods.Direct, "resummed")]
    [InlineData(Verdict.OutOfRange, Methods.Resummed | Methods.Direct, "direct")]
    [InlineData(Verdict.OutOfRange, Methods.Resummed, null)]
    public void A_value_known_to_be_wrong_never_leads(Verdict verdict, Methods present, string? lead)
    {
        var estimate = new Estimate { Verdict = verdict };
        foreach (var method in MethodTable.Measuring.In(present))
        {
            estimate = method.Write(estimate, new(new(1), new(0)));
        }

        Assert.Equal(lead, estimate.LeadMethod?.Name());
    }
}
