using NoiseSynergy.Streaming.Journal;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Tests.Streaming.Journal;

public sealed class JournalFileTests : IDisposable
{
    private readonly Scratch scratch = new();
    private readonly string[] written = [.. Journals.Everything().Select(Journals.Describe)];
    private readonly long[] ends;
    private readonly byte[] bytes;

    public JournalFileTests()
    {
        ends = Journals.Write(scratch["whole.journal"], Journals.Everything());
        bytes = File.ReadAllBytes(scratch["whole.journal"]);
    }

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Cut_at_any_byte_it_gives_exactly_the_whole_records_and_reports_the_rest()
    {
        for (var length = (int)ends[0]; length <= bytes.Length; length++)
        {
            JournalEntry[] read = [.. JournalReader.Read(scratch.Write("cut.journal", bytes[..length])).Skip(2)];

            var whole = ends.Count(end => end <= length) - 1;
            string[] tail =
                length == ends[whole]
                    ? []
                    : [Journals.Describe(new Unreadable(ends[whole], length - ends[whole], AtEnd: true))];
            Assert.Equal([.. written[..whole], .. tail], read.Select(Journals.Describe));
        }
    }

    [Fact]
    [Category(Needs.Slow)]
    public void A_bit_flipped_in_any_byte_costs_its_own_record_only_and_is_reported()
    {
        var random = new Random(1);
        for (var at = 0; at < bytes.Length; at++)
        {
            byte[] flipped = [.. bytes];
            flipped[at] ^= (byte)(1 << random.Next(8));
            var path = scratch.Write("flipped.journal", flipped);

            JournalEntry[] read = [.. JournalReader.Read(path)];

            var hit = ends.Count(end => end <= at) - 1;
            Assert.Equal(
                written.Where((_, i) => i != hit),
                read.Where(entry => entry is not (Unreadable or ExperimentCreated)).Select(Journals.Describe)
            );
            Assert.Equal(
                at < JournalFormat.FileHeaderLength ? 0 : 1,
                read.OfType<Unreadable>().Count(gap => gap.Start <= at && at < gap.Start + gap.Bytes)
            );
            Assert.Equal("run", JournalReader.Creation(path).Name);
        }
    }

    [Fact]
    public async Task The_version_1_fixture_opens_whole()
    {
        var fixture = Path.Combine(Outside.Checkout, "tests", "Streaming", "Journal", "version-1.journal");
        Assert.Equal(
            [Journals.Describe(Journals.Created), .. written],
            JournalReader.Read(fixture).Skip(1).Select(Journals.Describe)
        );

        File.Copy(fixture, Path.Combine(Directory.CreateDirectory(scratch["data"]).FullName, "old.journal"));
        await using var rig = await Rig.StartAsync(settings => settings with { Data = scratch["data"] });
        var final = await rig.FinishAsync();

        Assert.Equal(
            new V1.SpikeCounts
            {
                Received = 127,
                Binned = 122,
                Rejected = 5,
            },
            final.Spikes
        );
        Assert.Equal(
            [("", 8u, 9u, 10u), ("pair", 4u, 9u, 10u)],
            final.Estimates.Select(estimate => (estimate.Population, estimate.Units, estimate.Bins, estimate.Repeats))
        );
        Assert.Equal(("drug on", 1u), (final.Notes.Single().Text, final.Stimuli[0].Aborted));
    }

    [Fact]
    public Task A_newer_version_is_refused_and_not_misread() =>
        Tool.RefusesAsync(
            "version 2, from a newer",
            "inspect",
            scratch.Write("new.journal", [.. "NSJOURNL"u8, 2, 0, 0, 0, .. new byte[100]])
        );
}
