using System.Text.Json;
using System.Text.Json.Serialization;

namespace NoiseSynergy.Streaming.Model;

/// <summary>Something shown repeatedly, and how much of each repeat is analysed.</summary>
internal sealed record Stimulus(string Name, Duration Duration)
{
    public const string DefaultName = "stimulus";
}

/// <summary>
/// How an experiment is set up. The fields are explained in experiment.proto, whose names the errors use.
/// </summary>
internal sealed record ExperimentConfig
{
    /// <summary>More stimuli than this are too many to give each a row.</summary>
    public const int MostListedStimuli = 8;
    public required double ClockRate { get; init; }

    public required IReadOnlyList<Stimulus> Stimuli { get; init; }

    public Duration AllowedLateness { get; init; } = Duration.FromSeconds(0.5);

    public Duration OnsetLateness { get; init; } = Duration.FromSeconds(30);

    public Duration EvaluationPeriod { get; init; } = Duration.FromSeconds(0.2);

    public IReadOnlyList<UnitDeclaration> Units { get; init; } = [];

    public Analysis Analysis { get; init; } = new();

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public Duration? NewStimulusDuration { get; init; }

    /// <summary>Null for spike times as a rig gives them.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public Grain? Grain { get; init; }

    /// <summary>How many batches a file from the page comes in, so that a part cannot pass for the whole.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public ulong UploadedBatches { get; init; }

    /// <summary>
    /// Its stimuli are many, or one bin each. What counts is then how they differ, and not each one's time course.
    /// </summary>
    [JsonIgnore]
    public bool IsOfTrials =>
        Stimuli.Count > MostListedStimuli
        || (Stimuli.Count > 1 && Stimuli.All(stimulus => stimulus.Duration.Nanoseconds < 2 * Analysis.Bin.Nanoseconds));

    /// <summary>Its stimuli and, if more may come, one without a name that stands for those.</summary>
    public IEnumerable<Stimulus> Kinds() =>
        NewStimulusDuration is { } duration ? Stimuli.Append(new("", duration)) : Stimuli;

    /// <summary>Of all its <see cref="Kinds"/> together.</summary>
    public long Bins() => Kinds().Sum(stimulus => stimulus.Duration.Nanoseconds / Analysis.Bin.Nanoseconds);

    /// <summary>A value for each stimulus's index, also for those that are named later.</summary>
    public Func<int, T> ByStimulus<T>(Func<Stimulus, T> value)
    {
        T[] values = [.. Kinds().Select(value)];
        return stimulus => values[Math.Min(stimulus, values.Length - 1)];
    }

    /// <summary>Equal in every value. The record's own equality compares lists by identity.</summary>
    public bool SameAs(ExperimentConfig other) => JsonSerializer.Serialize(this) == JsonSerializer.Serialize(other);

    /// <summary>With another analysis, and the durations that it corrects.</summary>
    public ExperimentConfig With(Analysis analysis)
    {
        Duration Corrected(string name, Duration given) =>
            analysis.Window?.Length ?? analysis.CorrectionOf(name).Duration ?? given;
        return this with
        {
            Analysis = analysis,
            Stimuli = [.. Stimuli.Select(given => given with { Duration = Corrected(given.Name, given.Duration) })],
            NewStimulusDuration = NewStimulusDuration is { } duration ? Corrected("", duration) : null,
        };
    }

    /// <summary>What the analysis adds to a stimulus's onsets, in ticks.</summary>
    public long OnsetShift(Stimulus stimulus)
    {
        var shift =
            Analysis.CorrectionOf(stimulus.Name).OnsetShift.Nanoseconds + (Analysis.Window?.Start.Nanoseconds ?? 0);
        return Math.Sign(shift) * BinGrid.Ticks(ClockRate, new(Math.Abs(shift)));
    }

    public void Validate()
    {
        if (!(ClockRate is >= 1 and <= Limits.ClockRate))
        {
            throw Refuse.Invalid(
                $"config.clock_rate is {ClockRate}, but must be from 1 to {Limits.ClockRate:0e0} "
                    + $"ticks per second. Give the rig's sample rate."
            );
        }

        if (Stimuli.Count == 0 && NewStimulusDuration is null)
        {
            throw Refuse.Invalid($"config.stimuli is empty. Give at least one stimulus, with its duration.");
        }

        if (Stimuli.Count > Limits.Stimuli)
        {
            throw Refuse.OverLimit(
                $"config.stimuli has {Stimuli.Count} entries, and the limit is {Limits.Stimuli}. "
                    + $"Split them over several experiments."
            );
        }

        Names.CheckDistinct(Stimuli.Select(stimulus => stimulus.Name), "config.stimuli.name");
        foreach (var stimulus in Stimuli)
        {
            CheckDuration(stimulus.Duration, $"config.stimuli.duration of '{stimulus.Name}'");
        }

        CheckDuration(NewStimulusDuration ?? default, "config.new_stimulus_duration");
        CheckDuration(AllowedLateness, "config.allowed_lateness");
        CheckDuration(OnsetLateness, "config.onset_lateness");
        CheckDuration(EvaluationPeriod, "config.evaluation_period");
        Grain?.Validate();
        Analysis.Validate(this);
        _ = UnitTable.Of(this);
    }

    private static void CheckDuration(Duration duration, string field)
    {
        if (duration.Nanoseconds < 0 || duration.Nanoseconds > Limits.LongestDuration.Nanoseconds)
        {
            throw Refuse.Invalid($"{field} is {duration}, but must be from 0 to 24 hours.");
        }
    }
}
