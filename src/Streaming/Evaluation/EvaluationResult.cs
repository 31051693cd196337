using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using NoiseSynergy.Streaming.Binning;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Evaluation;

/// <summary>What an evaluation starts from. While it stays equal there is nothing new to compute.</summary>
internal sealed record EvaluationInput(ExperimentConfig Config, Accumulated Data, bool Finished)
{
    // By identity: both are replaced exactly when they change, so "changed and changed back" counts as a change.
    public bool Equals(EvaluationInput? other) =>
        ReferenceEquals(Config, other?.Config) && ReferenceEquals(Data, other.Data) && Finished == other.Finished;

    public override int GetHashCode() => RuntimeHelpers.GetHashCode(Data);
}

/// <summary>The steps of an evaluation, in order.</summary>
internal enum EvaluationStage
{
    /// <summary>The resummed values alone.</summary>
    Quick,

    /// <summary>
    /// The answer with its intervals, verdicts and warnings. Skipped if the analysis gives no answer.
    /// </summary>
    Answer,

    /// <summary>All that the methods have still to give.</summary>
    Checks,

    /// <summary>The estimates from fewer repeats, and the forecast.</summary>
    Trend,
}

/// <summary>What has been computed from one input so far.</summary>
internal sealed record EvaluationResult(EvaluationInput Input, DateTimeOffset Time)
{
    /// <summary>The last one that was tried.</summary>
    public EvaluationStage Stage { get; init; }

    public IReadOnlyList<PopulationEstimate> Estimates { get; init; } = [];

    public IReadOnlyList<Warning> Warnings { get; init; } = [];

    public IReadOnlyList<UnitSummary> Units { get; init; } = [];

    public IReadOnlyList<Discrimination> Discriminations { get; init; } = [];

    public Tuning? Tuning { get; init; }

    /// <summary>
    /// When the newest of the earlier estimates that these carry were computed, if they carry any.
    /// </summary>
    public DateTimeOffset? CheckedTime { get; init; }

    /// <summary>Why the last stage failed. What the earlier ones gave is kept.</summary>
    public Exception? Error { get; private init; }

    /// <summary>Nothing more will be computed from this input.</summary>
    public bool Complete => Stage == EvaluationStage.Trend || Error is not null;

    /// <summary>The estimates have all their methods, and their verdicts.</summary>
    public bool IsChecked => Stage == EvaluationStage.Trend || (Stage == EvaluationStage.Checks && Error is null);

    public EvaluationResult Failed(Exception error)
    {
        var what = Stage switch
        {
            EvaluationStage.Quick => "The estimates",
            EvaluationStage.Answer => "The answer",
            EvaluationStage.Checks => "The checks of these estimates",
            _ => "The trend",
        };
        var warning = Warning.Of(
            Warning.EvaluationFailed,
            $"{what} could not be computed: "
                + $"{error.Message} Recording goes on, and the next repeat or change brings another try."
        );
        return this with { Warnings = [.. Warnings, warning], Error = error };
    }

    public bool SharesAnalysisWith([NotNullWhen(true)] EvaluationResult? other) =>
        ReferenceEquals(other?.Input.Config, Input.Config);

    /// <summary>This quick result, with whatever the slower pass has reached.</summary>
    /// <param name="thorough">The last result of that pass.</param>
    /// <param name="lastChecked">Its last result with all checks, of the same analysis.</param>
    public EvaluationResult With(EvaluationResult? thorough, EvaluationResult? lastChecked)
    {
        if (Complete || !SharesAnalysisWith(thorough))
        {
            return this;
        }

        if (thorough.Input == Input)
        {
            return thorough.IsChecked ? thorough : thorough.Carrying(null, lastChecked);
        }

        var unsaid = thorough.Warnings.Where(warning => Warnings.All(own => own.Code != warning.Code));
        return Carrying(thorough, lastChecked) with
        {
            Warnings = [.. Warnings, .. unsaid],
            Units = thorough.Units,
            Discriminations = thorough.Discriminations,
            Tuning = thorough.Tuning,
        };
    }

    /// <summary>
    /// Until its own trend is in, a result carries on that of the one before, so that curves do not blink.
    /// </summary>
    public EvaluationResult KeepingTrendOf(EvaluationResult? earlier)
    {
        static PopulationEstimate Carry(PopulationEstimate own, PopulationEstimate old) =>
            own with
            {
                Trend = old.Trend,
                Forecast = old.Forecast?.After(own.Estimate.Repeats - old.Estimate.Repeats),
            };

        return Complete || !SharesAnalysisWith(earlier)
            ? this
            : this with
            {
                Estimates = [.. Estimates.Zip(earlier.Estimates, Carry)],
            };
    }

    // The slower pass lags behind, so its estimates are passed on as what they are: those of earlier data.
    private EvaluationResult Carrying(EvaluationResult? answered, EvaluationResult? lastChecked)
    {
        PopulationEstimate Carry(PopulationEstimate own, int index) =>
            own with
            {
                LastAnswered = answered?.Estimates[index].Answered(),
                LastChecked = lastChecked?.Estimates[index],
            };

        return this with
        {
            Estimates = [.. Estimates.Select(Carry)],
            CheckedTime = (answered ?? lastChecked)?.Time,
        };
    }
}
