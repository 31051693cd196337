using NoiseSynergy.Grpc;
using NoiseSynergy.Streaming.Journal;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Tests.Streaming.Journal;

/// <summary>Journals written directly, as a server that was killed would leave them.</summary>
internal static class Journals
{
    private static readonly DateTimeOffset Time = new(2026, 12, 1, 9, 0, 0, TimeSpan.Zero);

    public static ExperimentCreated Created { get; } = new(Time, "run", AsReleased(Rig.Config().FromMessage()));

    public static IEnumerable<JournalEntry> Repeats(int count) =>
        Enumerable.Range(1, count).Select(repeat => new BatchAccepted(Time, Rig.Repeat(repeat).FromMessage()));

    /// <summary>Every kind of entry, and every field of each.</summary>
    public static JournalEntry[] Everything() =>
        [
            .. Repeats(12),
            new BatchAccepted(
                Time,
                new()
                {
                    Source = "größe",
                    Sequence = 1,
                    NewUnits = [new(7, "tetrode µ", new(1.5, -2)), new(8, "quiet")],
                    Units = [7, 7],
                    Ticks = [20_050, 20_010],
                    Onsets = [new Onset(20_000, Stimulus.DefaultName)],
                    Aborted = [new Onset(3_000)],
                    Warnings = ["A cable fell out."],
                    Watermark = 20_600,
                }
            ),
            new BatchRefused(Time, 5),
            new TailCut(Time, 17),
            new NoteAdded(new("drug on", Time, [6])),
            new AnalysisChanged(
                Time,
                new()
                {
                    BinWidth = Duration.FromSeconds(0.01),
                    Units = ["0", "1", "2", "3", "tetrode µ"],
                    Populations = [new("pair", ["0", "2"])],
                    Shrinkage = 0.25,
                    ExcludedUnits = ["1"],
                    ExcludedRepeats = [new("", 2)],
                    LastRepeats = 10,
                    History = 2,
                    Methods = NoiseSynergy.Estimators.Methods.Resummed | NoiseSynergy.Estimators.Methods.Direct,
                    Intervals = false,
                    Precision = new(0.5, Relative: false),
                }
            ),
            new ExperimentFinished(Time),
        ];

    /// <summary>Returns the position after the opening records, and after each entry.</summary>
    public static long[] Write(string path, IEnumerable<JournalEntry> entries)
    {
        using var journal = FileJournal.Create(path, Created);
        return
        [
            journal.End,
            .. entries.Select(entry =>
            {
                journal.Append([entry]);
                return journal.End;
            }),
        ];
    }

    public static string Describe(JournalEntry entry) =>
        entry.GetType().Name + System.Text.Json.JsonSerializer.Serialize(entry, entry.GetType());

    // The fixture was written when these were the default methods.
    private static ExperimentConfig AsReleased(ExperimentConfig config) =>
        config with
        {
            Analysis = config.Analysis with
            {
                Methods = NoiseSynergy.Estimators.Methods.Resummed | NoiseSynergy.Estimators.Methods.Chain,
            },
        };
}
