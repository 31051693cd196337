using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Inference;
using NoiseSynergy.Estimators.Resummed;

namespace NoiseSynergy.Tests.Estimators;

/// <summary>The table in docs/method.md, from both sides of each of its thresholds.</summary>
public sealed class VerdictTests
{
    // The decoder's information is 2. The half-widths are 0.6 and 0.8 of the noise, which is thus their combination.
    [Theory]
    [InlineData(10, 2, 0, 0, 0, Verdict.Holds)]
    [InlineData(9, 2, 0, 0, 0, Verdict.TooFewRepeats)]
    [InlineData(50, 2.099, 0, 0, 0, Verdict.Holds)]
    [InlineData(50, 2.101, 0, 0, 0, Verdict.OutOfRange)]
    [InlineData(50, 1.899, 0, 0, 0, Verdict.OutOfRange)]
    [InlineData(50, 2.199, 0, 0, 0.2, Verdict.TooFewRepeats)]
    [InlineData(50, 2.201, 0, 0, 0.2, Verdict.OutOfRange)]
    [InlineData(50, 2, 0, 0, 0.099, Verdict.Holds)]
    [InlineData(50, 2, 0, 0, 0.101, Verdict.TooFewRepeats)]
    [InlineData(50, 2, 0.039, 0, 0, Verdict.Holds)]
    [InlineData(50, 2, 0.041, 0, 0, Verdict.OutOfRange)]
    [InlineData(50, 2, 0.041, 0, 0.05, Verdict.TooFewRepeats)]
    [InlineData(50, 2, -0.459, -0.4, 0, Verdict.Holds)]
    [InlineData(50, 2, -0.461, -0.4, 0, Verdict.OutOfRange)]
    public void The_resummed_estimate_is_compared_with_the_decoder_whatever_the_chain_says(
        int repeats,
        double information,
        double synergy,
        double decoderSynergy,
        double noise,
        Verdict expected
    )
    {
        static Measurement Around(double value, double width) => new(value, value - width, value + width);
        var estimate = new Estimate
        {
            Repeats = repeats,
            Resummed = new(Around(information, 0.6 * noise), Around(synergy, 0.6 * noise)),
            Chain = new(new(1), new(1)),
            Decoder = new(Around(2, 0.8 * noise), Around(decoderSynergy, 0.8 * noise)),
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
