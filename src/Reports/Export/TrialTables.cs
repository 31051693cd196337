using NoiseSynergy.Estimators;
using NoiseSynergy.Streaming.Evaluation.Details;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Reports.Export;

/// <summary>
/// The tables of discriminations, tuning, saturation and the breakdown. Each starts with its heading.
/// </summary>
internal static class TrialTables
{
    public static (string Name, object?[][] Rows)[] Of(Update update, PopulationDetails details)
    {
        var tuning = update.Tuning ?? new([], []);
        return
        [
            ("discriminations", Discriminations(update.Discriminations)),
            ("tuning", Curves(tuning)),
            ("confusion", Confusion(tuning)),
            ("saturation", Saturation(details.Saturation)),
            ("breakdown", Breakdown(details.Breakdown)),
        ];
    }

    public static IEnumerable<object?> Ends(params string[] names) =>
        names.SelectMany(name => new[] { name, name + "_low", name + "_high" });

    public static object?[][] Discriminations(IEnumerable<Discrimination> all) =>
        [
            [
                "population",
                "first",
                "second",
                "first_trials",
                "second_trials",
                .. Ends(
                    "accuracy",
                    "shuffled_accuracy",
                    "independent_decoder_accuracy",
                    "d_prime_squared",
                    "shuffled_d_prime_squared"
                ),
                "d_prime_squared_is_floor",
                "note",
            ],
            .. all.Select(
                object?[] (of) =>
                    [
                        of.Population,
                        of.First,
                        of.Second,
                        of.FirstTrials,
                        of.SecondTrials,
                        .. EstimateColumns.Cells(
                            of.Accuracy,
                            of.ShuffledAccuracy,
                            of.IndependentDecoderAccuracy,
                            of.DPrimeSquared,
                            of.ShuffledDPrimeSquared
                        ),
                        of.DPrimeSquaredIsFloor,
                        of.Note,
                    ]
            ),
        ];

    private static object?[][] Curves(Tuning tuning) =>
        [
            ["unit", "stimulus", "rate_hz", "standard_error"],
            .. tuning.Curves.SelectMany(curve =>
                tuning.Stimuli.Select(
                    object?[] (stimulus, s) => [curve.Unit, stimulus, curve.Rates[s], curve.Errors[s]]
                )
            ),
        ];

    private static object?[][] Confusion(Tuning tuning) =>
        [
            ["shown", "decoded", "trials"],
            .. tuning.Confusion.Select(
                object?[] (cell) => [tuning.Stimuli[cell.Shown], tuning.Stimuli[cell.Decoded], cell.Trials]
            ),
        ];

    private static object?[][] Saturation(IEnumerable<SaturationCurve> curves)
    {
        static object?[] Row(SaturationCurve of, int units, params Measurement?[] values) =>
            [
                of.Pair is null ? "information" : "d_prime_squared",
                of.Pair?.First,
                of.Pair?.Second,
                units,
                .. EstimateColumns.Cells(values),
                of.Curve.Summary,
            ];
        return
        [
            ["quantity", "first", "second", "units", .. Ends("real", "shuffled", "limit"), "summary"],
            .. curves.SelectMany(of =>
                of.Curve.Points.Select(point => Row(of, point.Units, point.Real, point.Shuffled, of.Curve.Limit))
            ),
        ];
    }

    private static object?[][] Breakdown(IEnumerable<GroupBreakdown> groups) =>
        [
            [
                "members",
                "linear",
                "signal_similarity",
                "stimulus_independent_correlation",
                "stimulus_dependent_correlation",
                "information",
                "levels",
            ],
            .. groups.Select(
                object?[] (of) =>
                    [
                        string.Join("; ", of.Units),
                        of.Terms.Linear,
                        of.Terms.SignalSimilarity,
                        of.Terms.IndependentCorrelation,
                        of.Terms.DependentCorrelation,
                        of.Terms.Information,
                        of.Terms.Levels,
                    ]
            ),
        ];
}
