using System.Text;
using NoiseSynergy.Rigs.OpenEphys;

namespace NoiseSynergy.Tests.Rigs.OpenEphys;

public sealed class OpenEphysDecoderTests
{
    private readonly RecordedOutput output = new();

    // The second spike comes before the onset at 90,000, in the same block.
    [Theory]
    [InlineData(96_000, new long[] { 90_000 })]
    [InlineData(90_300, new long[] { 90_000 })]
    [InlineData(12_000, new long[0])]
    public void With_no_channel_selected_a_lost_spike_aborts_only_its_own_repeat(long lost, long[] aborted)
    {
        var run = Acquisition.Regular(6);
        var spike = $"\"sample_num\": {lost},";
        bool IsLost(byte[][] frames) =>
            frames[2].Length > 10 && Header(frames).Contains(spike, StringComparison.Ordinal);
        var messages = OpenEphysStandIn.Messages(run, broadcaster: false, withData: false);

        Decode(messages.Select(message => message.Frames).Where(frames => !IsLost(frames)));

        Assert.Equal(run.Onsets, output.Onsets.Select(onset => onset.Tick));
        Assert.Equal(aborted, output.Aborted.Select(onset => onset.Tick));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_restart_is_a_new_run_with_the_rigs_own_sample_numbers(bool broadcaster)
    {
        var messages = OpenEphysStandIn.Messages(Acquisition.Regular(3), broadcaster).ToArray();

        Decode(messages.TakeWhile(message => message.Sample < 95_000).Concat(messages).Select(one => one.Frames));

        Assert.Equal([(0, 30_000), (0, 60_000), (0, 90_000), (1, 30_000), (1, 60_000), (1, 90_000)], output.Onsets);
        Assert.Equal([(0, 90_000)], output.Aborted);
    }

    [Fact]
    public void Triggers_from_another_stream_are_refused()
    {
        static byte[][] EdgeOnCard(byte[][] frames) =>
            frames[0][0] == 0
                ? [frames[0], Encoding.UTF8.GetBytes(Header(frames).Replace("probe", "card", StringComparison.Ordinal))]
                : frames;

        Decode(OpenEphysStandIn.Messages(Acquisition.Regular(3), true).Select(message => EdgeOnCard(message.Frames)));

        Assert.Empty(output.Onsets);
        Assert.Single(output.Warnings, warning =>
            warning.StartsWith("Triggers from the stream 'card' are refused", StringComparison.Ordinal)
        );
    }

    private static string Header(byte[][] frames) => Encoding.UTF8.GetString(frames[1]);

    private void Decode(IEnumerable<byte[][]> messages)
    {
        var session = output.Session();
        session.SetRate(Acquisition.Rate);
        var decoder = new OpenEphysDecoder(session, null, sortedOnly: false);
        foreach (var frames in messages)
        {
            decoder.Add(frames);
        }

        session.Stop();
    }
}
