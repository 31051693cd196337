using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Diagnostics;

namespace NoiseSynergy.Streaming.Model;

/// <summary>How well a population tells two sets of stimuli apart. The fields are explained in trials.proto.</summary>
internal sealed record Discrimination(string Population, string First, string Second)
{
    public int FirstTrials { get; init; }

    public int SecondTrials { get; init; }

    public Measurement? Accuracy { get; init; }

    public Measurement? ShuffledAccuracy { get; init; }

    public Measurement? IndependentDecoderAccuracy { get; init; }

    public Measurement? DPrimeSquared { get; init; }

    public Measurement? ShuffledDPrimeSquared { get; init; }

    public bool DPrimeSquaredIsFloor { get; init; }

    public string Note { get; init; } = "";
}

/// <summary>A unit's mean firing rate under each stimulus, in Hz, with its standard error.</summary>
internal sealed record TuningCurve(string Unit, double[] Rates, double[] Errors);

/// <summary>
/// What the counts of whole trials say about each stimulus. The fields are explained in trials.proto.
/// </summary>
internal sealed record Tuning(IReadOnlyList<string> Stimuli, IReadOnlyList<TuningCurve> Curves)
{
    /// <summary>The curves that an update carries.</summary>
    public const int MostInUpdate = 32;

    public IReadOnlyList<ConfusionCell> Confusion { get; init; } = [];

    /// <summary>The mean over stimuli. Null without a confusion matrix.</summary>
    public double? Accuracy =>
        Confusion
            .GroupBy(cell => cell.Shown)
            .Average(row =>
                (double?)row.Where(cell => cell.Decoded == cell.Shown).Sum(cell => cell.Trials)
                / row.Sum(cell => cell.Trials)
            );

    public Tuning Brief() => this with { Curves = [.. Curves.Take(MostInUpdate)] };
}
