using NoiseSynergy.Streaming.Binning;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Evaluation;

/// <summary>What an evaluation starts from. While it stays equal there is nothing new to compute.</summary>
internal sealed record EvaluationInput(ExperimentConfig Config, Accumulated Data, bool Finished);

/// <summary>What has been computed from one input so far.</summary>
internal sealed record EvaluationResult(
    EvaluationInput Input,
    DateTimeOffset Time,
    IReadOnlyList<PopulationEstimate> Estimates,
    IReadOnlyList<Warning> Warnings
)
{
    public IReadOnlyList<UnitSummary> Units { get; init; } = [];

    /// <summary>
    /// When the estimates' <see cref="PopulationEstimate.LastChecked"/> were computed, if they have any.
    /// </summary>
    public DateTimeOffset? CheckedTime { get; init; }

    /// <summary>Why there are no estimates, if computing them failed.</summary>
    public Exception? Error { get; init; }

    /// <summary>Nothing more will be computed from this input.</summary>
    public bool Complete { get; init; }

    public static EvaluationResult Failure(EvaluationInput input, DateTimeOffset time, Exception error) =>
        new(
            input,
            time,
            [],
            [
                Warning.Of(
                    Warning.EvaluationFailed,
                    $"The estimates could not be computed: "
                        + $"{error.Message} Recording goes on, and the next repeat or change brings another try."
                ),
            ]
        )
        {
            Complete = true,
            Error = error,
        };

    /// <summary>This quick result, with whatever the slower checks have reached.</summary>
    public EvaluationResult With(EvaluationResult? thorough)
    {
        if (thorough is null || !ReferenceEquals(thorough.Input.Config, Input.Config) || Complete)
        {
            return this;
        }

        if (thorough.Input == Input)
        {
            return thorough;
        }

        // The checks lag behind, so their estimates are passed on as what they are: those of earlier data.
        return this with
        {
            Estimates =
            [
                .. Estimates.Select(
                    (estimate, i) => estimate with { LastChecked = thorough.Estimates.ElementAtOrDefault(i) }
                ),
            ],
            CheckedTime = thorough.Time,
            Units = thorough.Units,
            Warnings =
            [
                .. Warnings,
                .. thorough.Warnings.Where(warning => Warnings.All(own => own.Code != warning.Code)),
            ],
        };
    }

    /// <summary>
    /// Until its own trend is in, a result carries on that of the one before, so that curves do not blink.
    /// </summary>
    public EvaluationResult KeepingTrendOf(EvaluationResult earlier) =>
        Complete || !ReferenceEquals(earlier.Input.Config, Input.Config) || earlier.Estimates.Count != Estimates.Count
            ? this
            : this with
            {
                Estimates =
                [
                    .. Estimates.Zip(earlier.Estimates, (own, old) =>
                        own with
                        {
                            Trend = old.Trend,
                            Forecast = old.Forecast?.After(own.Estimate.Repeats - old.Estimate.Repeats),
                        }
                    ),
                ],
            };
}
