using NoiseSynergy.Streaming.Journal;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Tests.Streaming.Journal;

public sealed class OptionalFieldTests
{
    private static readonly Analysis Corrected = Bench.Config.Analysis with
    {
        Corrections = [new("a", Bench.Ms(20), Bench.Ms(10))],
        TakeLateOnsets = true,
        ExcludedRepeats = [new("", 2)],
        ExcludedOnsets = [new(new("", 2), "a", 0)],
    };

    /// <summary>What the fixture was written from.</summary>
    internal static JournalEntry[] Entries { get; } =
    [
        .. Enumerable
            .Range(1, 3)
            .Select(run => new BatchAccepted(
                DateTimeOffset.UnixEpoch,
                new()
                {
                    Sequence = (ulong)run,
                    ClockRun = $"run {run}",
                    Onsets = [new(0)],
                    Units = [0],
                    Ticks = [10 * run - 5],
                    Watermark = 40,
                }
            )),
        new AnalysisChanged(DateTimeOffset.UnixEpoch, Corrected),
    ];

    [Fact]
    public void A_stored_journal_with_runs_corrections_and_tied_exclusions_opens_whole()
    {
        var fixture = Path.Combine(Outside.Checkout, "tests", "Streaming", "Journal", "version-1-optional.journal");
        JournalEntry[] read = [.. JournalReader.Read(fixture).Skip(2)];
        using var bench = new Bench();

        Array.ForEach(read, bench.Apply);
        bench.Restart();

        Assert.Equal(Entries.Select(Journals.Describe), read.Select(Journals.Describe));
        Assert.Equal("10 01", bench.Fired());
    }

    [Fact]
    public void A_stored_journal_with_counts_epochs_and_stimuli_named_later_opens_whole()
    {
        var fixture = Path.Combine(Outside.Checkout, "tests", "Streaming", "Journal", "version-1-trials.journal");
        var analysis = new Analysis
        {
            Counts = true,
            Window = new(Bench.Ms(-5), Bench.Ms(25)),
            Discriminations = [new("a*", "b")],
            Epochs =
            [
                new("x")
                {
                    First = 1,
                    Last = 2,
                    OfTrials = true,
                },
                new("y") { Start = Bench.Ms(3), End = Bench.Ms(9) },
            ],
            RateMatched = true,
            Realign = true,
        };
        var config = new ExperimentConfig
        {
            ClockRate = 1000,
            Stimuli = [],
            NewStimulusDuration = Bench.Ms(40),
            Analysis = analysis,
        };

        var created = Assert.IsType<ExperimentCreated>(JournalReader.Read(fixture).First());

        Assert.True(created.Config.SameAs(config));
    }
}
