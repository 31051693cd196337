using NoiseSynergy.Estimators;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming;

/// <summary>What is known so far. Each update replaces the one before. Information is in bits per bin.</summary>
public sealed class LiveUpdate
{
    internal LiveUpdate(Update update)
    {
        var single = update.Estimates.Where(estimate => estimate.Stimulus.Length > 0);
        var first = update.Estimates is [var pooled, ..] ? pooled : null;
        (Estimate, LastAnswered, LastChecked) = (
            first?.Estimate,
            first?.Answered()?.Estimate,
            first?.Checked()?.Estimate
        );
        ByStimulus = single.ToDictionary(estimate => estimate.Stimulus, estimate => estimate.Estimate);
        Warnings = [.. update.Warnings.Select(warning => new LiveWarning(warning.Code, warning.Message))];
        IsFinal = update.Final;
    }

    /// <summary>
    /// The newest estimate, pooled over stimuli. After each repeat it first has the resummed values alone, unchecked.
    /// Null before the first evaluation.
    /// </summary>
    public Estimate? Estimate { get; }

    /// <summary>
    /// The newest one that has an <see cref="Estimate.Answer"/>, which is what to report. It may be a few repeats
    /// older.
    /// </summary>
    public Estimate? LastAnswered { get; }

    /// <summary>
    /// The newest one that has all methods, its intervals and its verdict. It may be a few repeats older.
    /// </summary>
    public Estimate? LastChecked { get; }

    /// <summary>The newest estimate of each stimulus by itself.</summary>
    public IReadOnlyDictionary<string, Estimate> ByStimulus { get; }

    /// <summary>What may make the estimates misleading, or explains why there are none.</summary>
    public IReadOnlyList<LiveWarning> Warnings { get; }

    /// <summary>The batches have ended, and everything has been computed from them.</summary>
    public bool IsFinal { get; }
}

/// <summary>Something the experimenter should know.</summary>
/// <param name="Code">A fixed word for programs, such as "late_spikes".</param>
/// <param name="Message">The cause and what to do about it.</param>
public sealed record LiveWarning(string Code, string Message);
