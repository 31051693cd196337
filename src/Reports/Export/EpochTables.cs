using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Reports.Export;

/// <summary>The tables of epochs, their comparisons and the repeats' timing. Each starts with its heading.</summary>
internal static class EpochTables
{
    public static (string Name, object?[][] Rows)[] Of(Update update) =>
        [
            ("epochs", Epochs(update.Epochs)),
            ("comparisons", Comparisons(update.Comparisons)),
            ("epoch_discriminations", Discriminations(update)),
            ("timing", Timing(update.Timing)),
        ];

    private static object?[][] Epochs(IEnumerable<EpochEstimate> all) =>
        [
            [
                "population",
                "epoch",
                "first_repeat",
                "last_repeat",
                "trials",
                "bin_seconds",
                "rate_hz",
                .. TrialTables.Ends("information", "synergy", "slow_synergy", "fast_synergy"),
                "summary",
                "status",
            ],
            .. from epoch in all
            let found = epoch.Of.Estimate
            select (object?[])
                [
                    epoch.Of.Population,
                    epoch.Name,
                    epoch.FirstRepeat,
                    epoch.LastRepeat,
                    epoch.Of.Trials,
                    epoch.Of.BinSeconds,
                    epoch.Rate,
                    .. EstimateColumns.Cells(
                        found.Answer?.Information,
                        found.Answer?.NoiseSynergy,
                        found.SlowSynergy,
                        found.FastSynergy
                    ),
                    found.Answer?.Summary,
                    epoch.Of.Status.Name(),
                ],
        ];

    private static object?[][] Comparisons(IEnumerable<Comparison> all) =>
        [
            [
                "population",
                "from",
                "to",
                "repeats",
                .. TrialTables.Ends(
                    "information",
                    "synergy",
                    "rate_hz",
                    "rate_matched_information",
                    "rate_matched_synergy"
                ),
                "summary",
                .. EstimateColumns.AnytimeNames,
                "more_repeats",
            ],
            .. all.Select(
                object?[] (of) =>
                    [
                        of.Population,
                        of.From,
                        of.To,
                        of.Repeats,
                        .. EstimateColumns.Cells(
                            of.Information,
                            of.NoiseSynergy,
                            of.Rate,
                            of.RateMatched?.Information,
                            of.RateMatched?.NoiseSynergy
                        ),
                        of.Summary,
                        .. EstimateColumns.Anytime(of.Anytime),
                        of.Forecast?.MoreRepeats,
                    ]
            ),
        ];

    // A row with a second epoch holds the differences from that one.
    private static object?[][] Discriminations(Update update)
    {
        static IEnumerable<object?[]> Rows(string epoch, string? less, IEnumerable<Discrimination> of) =>
            TrialTables.Discriminations(of).Skip(1).Select(object?[] (row) => [epoch, less, .. row]);
        return
        [
            ["epoch", "less_epoch", .. TrialTables.Discriminations([])[0]],
            .. update.Epochs.SelectMany(epoch => Rows(epoch.Name, null, epoch.Discriminations)),
            .. update.Comparisons.SelectMany(change => Rows(change.To, change.From, change.Discriminations)),
        ];
    }

    private static object?[][] Timing(IEnumerable<Timing> all) =>
        [
            ["stimulus", "repeat", "shift_seconds", "standard_error", "taken_out_seconds"],
            .. all.SelectMany(of =>
                of.Repeats.Select(
                    object?[] (number, i) => [of.Stimulus, number, of.Shifts[i], of.Error, of.TakenOut[i]]
                )
            ),
        ];
}
