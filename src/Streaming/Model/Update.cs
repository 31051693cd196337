using System.Text.Json.Serialization;
using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Inference;

namespace NoiseSynergy.Streaming.Model;

/// <summary>The whole current state of an experiment. This and the types below are explained in update.proto.</summary>
internal sealed record Update
{
    public required string Experiment { get; init; }

    public IReadOnlyList<PopulationEstimate> Estimates { get; init; } = [];

    public IReadOnlyList<UnitSummary> Units { get; init; } = [];

    public IReadOnlyList<Discrimination> Discriminations { get; init; } = [];

    public Tuning? Tuning { get; init; }

    public IReadOnlyList<EpochEstimate> Epochs { get; init; } = [];

    public IReadOnlyList<Comparison> Comparisons { get; init; } = [];

    public IReadOnlyList<Timing> Timing { get; init; } = [];

    public Stop? Stop { get; init; }

    public required Analysis Analysis { get; init; }

    public bool Evaluating { get; init; } = true;

    public IReadOnlyDictionary<string, ResultStatus> Statuses { get; init; } = new Dictionary<string, ResultStatus>();

    public required SpikeCounts Spikes { get; init; }

    public required IReadOnlyList<StimulusProgress> Stimuli { get; init; }

    public required IReadOnlyList<Warning> Warnings { get; init; }

    public required IReadOnlyList<Note> Notes { get; init; }

    public required bool Finished { get; init; }

    public bool Final => Finished && !Evaluating;

    public required DateTimeOffset? LastBatch { get; init; }

    public DateTimeOffset? Evaluated { get; init; }
}

internal sealed record SpikeCounts(
    long Received,
    long Binned,
    long Outside,
    long Late,
    long Rejected,
    long Unbinned = 0
);

internal sealed record StimulusProgress(string Name, int Complete, int Open, int Aborted, int Dropped);

internal sealed record PopulationEstimate(
    string Population,
    string Stimulus,
    double BinSeconds,
    int History,
    double MultiSpikeShare,
    Estimate Estimate
)
{
    public int Stimuli { get; init; } = 1;

    public int Trials { get; init; } = Estimate.Repeats;

    public IReadOnlyList<TrendPoint> Trend { get; init; } = [];

    public IReadOnlyList<TrendPoint> Sliding { get; init; } = [];

    /// <summary>What the forecast aims for. Null if there is to be none.</summary>
    public Precision? Precision { get; init; }

    /// <summary>The repeats that have closed since.</summary>
    public int Behind { get; init; }

    /// <summary>It follows from the values beside it, so it is never older than they are.</summary>
    public Forecast? Forecast => ForecastSentence.Of(this);

    public PopulationEstimate? LastChecked { get; init; }

    public PopulationEstimate? LastAnswered { get; init; }

    public ResultStatus Status { get; init; }

    /// <summary>It has all its methods, and its verdict.</summary>
    public bool IsChecked { get; init; }

    public DateTimeOffset Time { get; init; }

    /// <summary>Adds a sentence, if there is one, to its answers' own.</summary>
    public PopulationEstimate WithCaution(string? caution) =>
        caution is null
            ? this
            : this with
            {
                Estimate = Estimate is { Answer: { Claim: not Claim.NoInformation } answer }
                    ? Estimate with
                    {
                        Answer = answer with { Summary = $"{answer.Summary} {caution}" },
                    }
                    : Estimate,
                LastAnswered = LastAnswered?.WithCaution(caution),
                LastChecked = LastChecked?.WithCaution(caution),
            };

    /// <summary>The newest estimate that has an answer: this one, an earlier one or none.</summary>
    public PopulationEstimate? Answered() => Estimate.Answer is null ? LastAnswered : this;

    /// <summary>The same for all checks.</summary>
    public PopulationEstimate? Checked() => IsChecked ? this : LastChecked;

    /// <summary>What a headline shows: an earlier answer or verdict says more than the newest values alone.</summary>
    public PopulationEstimate Shown() =>
        Answered() ?? (LastChecked is { Estimate.Repeats: >= Estimator.FewestRepeats } ? LastChecked : this);
}

internal sealed record Note(string Text, DateTimeOffset Time, IReadOnlyList<int> AfterRepeats)
{
    /// <summary>Chosen by the sender, so that a retry adds nothing. Empty if there is none.</summary>
    public string Id { get; init; } = "";

    /// <summary>How far the rig's clock had got. It follows from the note's place in the journal.</summary>
    [JsonIgnore]
    public long? Tick { get; init; }
}

internal sealed record TrendPoint(int LastRepeat, Estimate Estimate);

internal sealed record UnitSummary(string Name, double Rate, double Information);

internal sealed record Warning(string Code, string Message)
{
    public const string EvaluationFailed = "evaluation_failed";
    public const string BinaryOnly = "binary_only";
    public const string ClockSkew = "clock_skew";

    public IReadOnlyList<string> Units { get; init; } = [];

    public string Stimulus { get; init; } = "";

    public IReadOnlyList<int> Repeats { get; init; } = [];

    public IReadOnlyList<long> Onsets { get; init; } = [];

    /// <summary>For a fault that can fake information: a few words on it, which the answer's sentence takes.</summary>
    internal string? Caution { get; init; }

    /// <summary>Where a new epoch should start, or 0.</summary>
    public int Trial { get; init; }

    public static Warning Of(string code, Sentence message) => new(code, message.ToString());
}
