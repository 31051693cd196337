using MathNet.Numerics.Statistics;
using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Decoding;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Evaluation;

/// <summary>A named selection that can be compared with another, such as an epoch.</summary>
internal sealed record Side(string Name, Selection Of)
{
    /// <summary>Two methods' values would differ by themselves, so only one is used.</summary>
    public static EstimatorOptions Options { get; } = new() { Methods = Methods.Decoder };

    /// <summary>In Hz for each unit, with every stimulus counting equally.</summary>
    public static Sampled Rate(Selection of)
    {
        double[][] stimuli =
        [
            .. of
                .Stimuli.Where(stimulus => stimulus.Repeats.Count > 0 && of.Units.Count > 0)
                .Select(stimulus =>
                    of.SpikeCounts(stimulus)
                        .Select(trial => trial.Average() / stimulus.Accumulator.Bins / of.Source.Data.BinWidth.Seconds)
                        .ToArray()
                ),
        ];
        return stimuli.Length == 0
            ? default
            : new(
                stimuli.Average(rates => rates.Average()),
                stimuli.Average(rates => rates.Variance() / rates.Length) / stimuli.Length
            );
    }
}

/// <summary>One side's own answer.</summary>
internal sealed record SideEstimate(Side Side, ValueList<StimulusPair> Pairs, bool Intervals) : Node<EpochEstimate>
{
    protected override EpochEstimate Compute(Computation computation)
    {
        var (of, numbers) = (Side.Of, Side.Of.Scarcest.Numbers);
        var found = computation.Read(new Fit(of, Side.Options)) with
        {
            Population = of.Population,
            Stimulus = of.Stimulus,
        };
        return new(
            Side.Name,
            Intervals ? found : found with { Estimate = Estimator.WithoutIntervals(found.Estimate) },
            Side.Rate(of).Mean
        )
        {
            FirstRepeat = numbers.Count > 0 ? numbers[0] : 0,
            LastRepeat = numbers.Count > 0 ? numbers[^1] : 0,
            Discriminations = [.. Pairs.Select(pair => computation.Read(new Discriminability(of, pair, Intervals)))],
        };
    }
}
