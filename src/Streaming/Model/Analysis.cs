using System.Text.Json;
using System.Text.Json.Serialization;
using NoiseSynergy.Estimators;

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
internal sealed partial record Analysis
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

    /// <summary>A response is the number of spikes in a bin, and not just whether there was one.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool Counts { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public Window? Window { get; init; }

    public IReadOnlyList<StimulusPair> Discriminations { get; init; } = [];

    public IReadOnlyList<Epoch> Epochs { get; init; } = [];

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool RateMatched { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool Realign { get; init; }

    /// <summary>Empty for none.</summary>
    public string StopWhen { get; init; } = "";

    /// <summary>Of every random choice.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public int Seed { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool SelfCheck { get; init; }

    /// <summary>The width that is in force.</summary>
    [JsonIgnore]
    public Duration Bin => Window?.Length ?? BinWidth;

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
        (Bin, Window, Counts, TakeLateOnsets) == (other.Bin, other.Window, other.Counts, other.TakeLateOnsets)
        && Realign == other.Realign
        && Corrections.SequenceEqual(other.Corrections);

    /// <summary>With the settings that make the bins, and the usual values for all others.</summary>
    public Analysis OfBinsAlone() =>
        new()
        {
            BinWidth = BinWidth,
            Window = Window,
            Counts = Counts,
            TakeLateOnsets = TakeLateOnsets,
            Realign = Realign,
            Corrections = Corrections,
        };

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
}
