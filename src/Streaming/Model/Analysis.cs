using System.Text.Json;
using System.Text.Json.Serialization;
using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Data;

namespace NoiseSynergy.Streaming.Model;

/// <summary>
/// What is analysed of a stimulus, where that differs from the set-up. An empty name means all without their own.
/// </summary>
internal sealed record StimulusCorrection(string Stimulus, Duration? Duration = null, Duration OnsetShift = default);

/// <summary>The repeat that an exclusion meant when it was made.</summary>
internal sealed record ExcludedOnset(RepeatNumber Given, string Stimulus, long Onset);

/// <summary>A named group of units.</summary>
internal sealed record Population(string Name, IReadOnlyList<string> Units);

/// <summary>
/// Choices about the analysis. The fields are explained in experiment.proto, whose names the errors use.
/// </summary>
internal sealed record Analysis
{
    public Duration BinWidth { get; init; } = Duration.FromSeconds(0.02);

    public IReadOnlyList<string> Units { get; init; } = [];

    public IReadOnlyList<Population> Populations { get; init; } = [];

    public double? Shrinkage { get; init; }

    public IReadOnlyList<string> ExcludedUnits { get; init; } = [];

    public IReadOnlyList<RepeatNumber> ExcludedRepeats { get; init; } = [];

    /// <summary>0 for all.</summary>
    public int LastRepeats { get; init; }

    public int History { get; init; } = 1;

    public Methods Methods { get; init; } = new EstimatorOptions().Methods;

    public bool Intervals { get; init; } = true;

    public Precision Precision { get; init; } = new(0.02, Relative: true);

    public IReadOnlyList<StimulusCorrection> Corrections { get; init; } = [];

    public bool TakeLateOnsets { get; init; }

    /// <summary>
    /// Ties <see cref="ExcludedRepeats"/> to their onsets. The experiment keeps it, and it is in no message.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<ExcludedOnset>? ExcludedOnsets { get; init; }

    public StimulusCorrection CorrectionOf(string stimulus) =>
        Corrections.FirstOrDefault(own => own.Stimulus == stimulus)
        ?? Corrections.FirstOrDefault(usual => usual.Stimulus.Length == 0)
        ?? new(stimulus);

    /// <summary>Equal in every value. The record's own equality compares lists by identity.</summary>
    public bool SameAs(Analysis other) => JsonSerializer.Serialize(this) == JsonSerializer.Serialize(other);

    /// <summary>Whether the two make the same bins of the same spikes.</summary>
    public bool BinsLike(Analysis other) =>
        (BinWidth, TakeLateOnsets) == (other.BinWidth, other.TakeLateOnsets)
        && Corrections.SequenceEqual(other.Corrections);

    public IEnumerable<string> NamedUnits() =>
        Populations.SelectMany(population => population.Units).Concat(Units).Concat(ExcludedUnits);

    /// <summary>
    /// Whether the decoder runs. The resummed and chain methods together ask for a verdict, and so for it.
    /// </summary>
    public bool GivesAnswer() => ToEstimatorOptions().Methods.HasFlag(Methods.Decoder);

    /// <summary>
    /// Names the decoder wherever it is implied, so that any part of the methods can be run by itself.
    /// </summary>
    public EstimatorOptions ToEstimatorOptions() =>
        new EstimatorOptions
        {
            Shrinkage = Shrinkage,
            Methods = Methods,
            Intervals = Intervals,
        }.WithImpliedMethods();

    public void Validate(ExperimentConfig config)
    {
        ValidateCorrections(config);
        ValidateBins(config.With(this));
        if (Shrinkage is not (null or (>= 0 and <= 1)))
        {
            throw Refuse.Invalid($"analysis.shrinkage is {Shrinkage}, but must be from 0 to 1.");
        }

        if (Populations.Count > Limits.Populations)
        {
            throw Refuse.OverLimit(
                $"analysis.populations has {Populations.Count} entries, and the "
                    + $"limit is {Limits.Populations}. Remove some."
            );
        }

        if (!(Precision.Value is > 0 and < 1e9))
        {
            throw Refuse.Invalid($"analysis.precision is {Precision}, but must be above 0.");
        }

        ValidateRepeats(config);
        ValidateUnits(Units, "analysis.units");
        ValidateUnits(ExcludedUnits, "analysis.excluded_units");
        Names.CheckDistinct(Populations.Select(population => population.Name), "analysis.populations.name");
        foreach (var population in Populations)
        {
            ValidateUnits(population.Units, $"analysis.populations.units of '{population.Name}'");
            if (population.Units.Count == 0)
            {
                throw Refuse.Invalid(
                    $"analysis.populations.units of '{population.Name}' is empty. Name at least one unit."
                );
            }
        }
    }

    private static void ValidateUnits(IReadOnlyList<string> units, string field)
    {
        if (units.Count > Limits.Units)
        {
            throw Refuse.OverLimit($"{field} has {units.Count} entries, and the limit is {Limits.Units}.");
        }

        foreach (var unit in units)
        {
            Names.Check(unit, $"A name in {field}");
        }
    }

    private void ValidateCorrections(ExperimentConfig config)
    {
        HashSet<string> uncorrected = ["", .. config.Stimuli.Select(stimulus => stimulus.Name)];
        var longest = Limits.LongestDuration.Nanoseconds;
        foreach (var (name, duration, shift) in Corrections)
        {
            if (!uncorrected.Remove(name))
            {
                var known = Names.List(config.Stimuli.Select(stimulus => stimulus.Name));
                throw Refuse.Invalid(
                    $"analysis.corrections names '{Names.Excerpt(name)}' twice, or it "
                        + $"is not one of the stimuli, which are {known}."
                );
            }

            if (duration?.Nanoseconds > longest || shift.Nanoseconds > longest || shift.Nanoseconds < -longest)
            {
                throw Refuse.Invalid(
                    $"analysis.corrections has a duration or a shift of more than 24 hours. Check its unit."
                );
            }
        }
    }

    private void ValidateRepeats(ExperimentConfig config)
    {
        if (LastRepeats is < 0 or 1)
        {
            throw Refuse.Invalid(
                $"analysis.last_repeats is {LastRepeats}, but an estimate needs at least 2. Give 0 for all repeats."
            );
        }

        HashSet<string> stimuli = ["", .. config.Stimuli.Select(stimulus => stimulus.Name)];
        foreach (var repeat in ExcludedRepeats)
        {
            if (repeat.Number is < 1 or > Limits.RepeatsPerStimulus)
            {
                throw Refuse.Invalid(
                    $"analysis.excluded_repeats has the number {repeat.Number}. "
                        + $"Repeats count from 1 to {Limits.RepeatsPerStimulus}."
                );
            }

            if (!stimuli.Contains(repeat.Stimulus))
            {
                throw Refuse.Invalid(
                    $"analysis.excluded_repeats names the stimulus '{Names.Excerpt(repeat.Stimulus)}', "
                        + $"but the stimuli are {Names.List(stimuli.Skip(1))}."
                );
            }
        }
    }

    private void ValidateBins(ExperimentConfig config)
    {
        if (BinWidth.Nanoseconds <= 0 || BinWidth.Seconds * config.ClockRate < 0.999)
        {
            throw Refuse.Invalid(
                $"analysis.bin_width is {BinWidth}, but must be at least one tick of the clock. 10ms to 20ms is usual."
            );
        }

        if (
            config.Stimuli.FirstOrDefault(stimulus => stimulus.Duration.Nanoseconds < BinWidth.Nanoseconds) is { } brief
        )
        {
            throw Refuse.Invalid(
                $"config.stimuli.duration of '{brief.Name}' is {brief.Duration}, which is shorter than "
                    + $"analysis.bin_width ({BinWidth}). A stimulus needs at least one whole bin."
            );
        }

        var longestHistory = Math.Min(
            Limits.History,
            config.Stimuli.Min(stimulus => stimulus.Duration.Nanoseconds / BinWidth.Nanoseconds)
        );
        if (History < 1 || History > longestHistory)
        {
            throw Refuse.Invalid($"analysis.history is {History}, but must be from 1 to {longestHistory} bins here.");
        }

        var bins = config.Stimuli.Sum(stimulus => stimulus.Duration.Nanoseconds / BinWidth.Nanoseconds);
        if (bins > Limits.Bins)
        {
            throw Refuse.OverLimit(
                $"analysis.bin_width of {BinWidth} cuts the stimuli into {bins} bins, and the "
                    + $"limit is {Limits.Bins}. Use wider bins or shorter durations."
            );
        }
    }
}
