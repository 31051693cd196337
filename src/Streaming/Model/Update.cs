using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Inference;

namespace NoiseSynergy.Streaming.Model;

/// <summary>The whole current state of an experiment. This and the types below are explained in update.proto.</summary>
internal sealed record Update
{
    public required string Experiment { get; init; }

    public required IReadOnlyList<PopulationEstimate> Estimates { get; init; }

    public required IReadOnlyList<UnitSummary> Units { get; init; }

    public IReadOnlyList<Discrimination> Discriminations { get; init; } = [];

    public Tuning? Tuning { get; init; }

    public IReadOnlyList<EpochEstimate> Epochs { get; init; } = [];

    public IReadOnlyList<Comparison> Comparisons { get; init; } = [];

    public IReadOnlyList<Timing> Timing { get; init; } = [];

    public required Analysis Analysis { get; init; }

    public required bool Evaluating { get; init; }

    public required SpikeCounts Spikes { get; init; }

    public required IReadOnlyList<StimulusProgress> Stimuli { get; init; }

    public required IReadOnlyList<Warning> Warnings { get; init; }

    public required IReadOnlyList<Note> Notes { get; init; }

    public required bool Finished { get; init; }

    public required bool Final { get; init; }

    public required DateTimeOffset? LastBatch { get; init; }

    public required DateTimeOffset? Evaluated { get; init; }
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

    /// <summary>Adds a sentence to its answers' own.</summary>
    public PopulationEstimate WithCaution(string caution) =>
        this with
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
}

internal sealed record Note(string Text, DateTimeOffset Time, IReadOnlyList<int> AfterRepeats)
{
    /// <summary>Chosen by the sender, so that a retry adds nothing. Empty if there is none.</summary>
    public string Id { get; init; } = "";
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
