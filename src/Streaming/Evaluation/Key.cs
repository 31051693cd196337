using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Streaming.Evaluation;

/// <summary>A kind of result.</summary>
/// <param name="Name">As updates and metrics call it.</param>
/// <param name="What">As a warning calls it.</param>
/// <param name="Urgency">An urgent kind only stands in for another, and no one waits for it.</param>
internal sealed record Kind(string Name, string What, Urgency Urgency = Urgency.None)
{
    public static readonly Kind Quick = new("quick", "The estimates", Urgency.Most),
        Carried = new("carried", "The answer", Urgency.Some),
        Warnings = new("warnings", "The checks of the recording"),
        Units = new("units", "The single units"),
        Timing = new("timing", "The timing"),
        Discriminations = new("discriminations", "The discrimination"),
        Tuning = new("tuning", "The tuning"),
        Answer = new("answer", "The answer"),
        Epochs = new("epochs", "The epochs"),
        Comparisons = new("comparisons", "The comparison of epochs"),
        Checks = new("checks", "The checks of these estimates"),
        Trend = new("trend", "The trend"),
        SelfCheck = new("self_check", "The self-check");
}

/// <summary>A result's place in an update, which stays the same as repeats come and settings change.</summary>
/// <param name="Kind">What it is.</param>
/// <param name="Population">Empty for all selected units.</param>
/// <param name="Part">The stimulus, the epoch, the pair or the like. Empty for the whole.</param>
/// <param name="Number">Tells apart those that have the same name.</param>
internal readonly record struct Key(Kind Kind, string Population = "", string Part = "", int Number = 0);
