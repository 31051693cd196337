using System.Collections.Concurrent;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using NoiseSynergy.Estimators;
using NoiseSynergy.Streaming.Binning;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Evaluation;

/// <summary>What an evaluation starts from. While it stays equal there is nothing new to compute.</summary>
internal sealed record EvaluationInput(ExperimentConfig Config, Accumulated Data, bool Finished)
{
    private readonly ConcurrentDictionary<string, Lazy<RepeatTiming?>> timings = [];

    /// <summary>Worked out once. The stimulus must come with all its usable repeats.</summary>
    public RepeatTiming? TimingOf(SelectedRepeats stimulus) =>
        timings.GetOrAdd(stimulus.Stimulus, _ => new(() => RepeatTiming.Of(this, stimulus))).Value;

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

    /// <summary>The epochs and their comparisons. Skipped if there are none.</summary>
    Epochs,

    /// <summary>All that the methods have still to give.</summary>
    Checks,

    /// <summary>The estimates from fewer repeats, and the forecast.</summary>
    Trend,

    /// <summary>Beside the steps after the first: the last fitted answers, moved by the repeats since.</summary>
    Carried,
}

/// <summary>What has been computed from one input so far.</summary>
internal sealed record EvaluationResult(EvaluationInput Input, DateTimeOffset Time)
{
    /// <summary>The last one that was tried.</summary>
    public EvaluationStage Stage { get; init; }

    /// <summary>Higher for a later input of the same analysis.</summary>
    public int Order { get; init; }

    public IReadOnlyList<PopulationEstimate> Estimates { get; init; } = [];

    public IReadOnlyList<Warning> Warnings { get; init; } = [];

    public IReadOnlyList<UnitSummary> Units { get; init; } = [];

    public IReadOnlyList<Discrimination> Discriminations { get; init; } = [];

    public Tuning? Tuning { get; init; }

    public IReadOnlyList<EpochEstimate> Epochs { get; init; } = [];

    public IReadOnlyList<Comparison> Comparisons { get; init; } = [];

    public IReadOnlyList<Timing> Timing { get; init; } = [];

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

    /// <summary>The estimates, with what may fake them said beside the number.</summary>
    public IReadOnlyList<PopulationEstimate> Cautioned()
    {
        string[] causes = [.. Warnings.Select(warning => warning.Caution).OfType<string>().Distinct()];
        var caution = $"Caution: {string.Join(", and ", causes)}; see the warnings.";
        return causes.Length == 0 ? Estimates : [.. Estimates.Select(estimate => estimate.WithCaution(caution))];
    }

    /// <exception cref="ArithmeticException">One of its values must not be shown.</exception>
    public EvaluationResult Checked()
    {
        Soundness.Checked(
            new
            {
                Estimates,
                Units,
                Discriminations,
                Tuning,
                Epochs,
                Comparisons,
                Timing,
            }
        );
        return this;
    }

    public EvaluationResult Failed(Exception error)
    {
        var what = Stage switch
        {
            EvaluationStage.Quick => "The estimates",
            EvaluationStage.Answer or EvaluationStage.Carried => "The answer",
            EvaluationStage.Epochs => "The epochs",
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
            Epochs = thorough.Epochs,
            Comparisons = thorough.Comparisons,
            Timing = thorough.Timing,
        };
    }

    /// <summary>Puts the answers that were carried on in place of the older ones that this passes on.</summary>
    public EvaluationResult WithCarried(EvaluationResult? carried)
    {
        static PopulationEstimate Newest(PopulationEstimate own, PopulationEstimate moved, bool ofOwnInput) =>
            moved.Estimate.Answer is null || own.LastAnswered is not { } older ? own
            : ofOwnInput ? WithTrendOf(moved, older) with { LastChecked = own.LastChecked }
            : own with { LastAnswered = Behind(WithTrendOf(moved, older), own) };

        return carried is null || Complete
            ? this
            : this with
            {
                Estimates =
                [
                    .. Estimates.Zip(carried.Estimates, (own, moved) => Newest(own, moved, carried.Order == Order)),
                ],
                Warnings = [.. Warnings, .. carried.Error is null ? [] : carried.Warnings.TakeLast(1)],
            };
    }

    /// <summary>
    /// Until its own trend and epochs are in, a result carries on those of the one before, so that nothing blinks.
    /// </summary>
    public EvaluationResult KeepingTrendOf(EvaluationResult? earlier)
    {
        return Complete || !SharesAnalysisWith(earlier)
            ? this
            : this with
            {
                Estimates = [.. Estimates.Zip(earlier.Estimates, WithTrendOf)],
                Epochs = Stage < EvaluationStage.Epochs ? earlier.Epochs : Epochs,
                Comparisons = Stage < EvaluationStage.Epochs ? earlier.Comparisons : Comparisons,
            };
    }

    private static PopulationEstimate WithTrendOf(PopulationEstimate own, PopulationEstimate old) =>
        own with
        {
            Trend = old.Trend,
            Sliding = old.Sliding,
        };

    private static PopulationEstimate? Behind(PopulationEstimate? earlier, PopulationEstimate now) =>
        earlier is null ? null : earlier with { Behind = now.Estimate.Repeats - earlier.Estimate.Repeats };

    // The slower pass lags behind, so its estimates are passed on as what they are: those of earlier data.
    private EvaluationResult Carrying(EvaluationResult? answered, EvaluationResult? lastChecked)
    {
        PopulationEstimate Carry(PopulationEstimate own, int index) =>
            own with
            {
                LastAnswered = Behind(answered?.Estimates[index].Answered(), own),
                LastChecked = Behind(lastChecked?.Estimates[index], own),
            };

        return this with
        {
            Estimates = [.. Estimates.Select(Carry)],
            CheckedTime = (answered ?? lastChecked)?.Time,
        };
    }
}
