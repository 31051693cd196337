using NoiseSynergy.Streaming.Model;
using static System.FormattableString;

namespace NoiseSynergy.Rigs.OpenEphys;

/// <summary>Follows one stream of Open Ephys messages, and notices losses and restarts.</summary>
internal sealed class OpenEphysDecoder(RigSession session, string? wantedStream, bool sortedOnly)
{
    private const int MostWaiting = 200_000;

    // Within a block, electrodes are scanned one after the other, and its last samples wait for the next block.
    private const double Disorder = 0.5;

    private readonly List<OpenEphysMessage> waiting = [];
    private readonly HashSet<string> reported = [];
    private string? stream = wantedStream;
    private long? lastNumber;

    public void Add(IReadOnlyList<byte[]> frames)
    {
        OpenEphysMessage message;
        try
        {
            message = OpenEphysMessage.Parse(frames);
        }
        catch (InvalidDataException error)
        {
            Once($"A message from Open Ephys could not be read: {error.Message}.");
            return;
        }

        // The stream is that of the first spike or block of data. Until it and its rate are known, messages wait.
        stream ??= message.Spike is not null || message.IsData ? message.Stream : null;
        if (message.Stream == stream && message.SampleRate is { } rate)
        {
            session.SetRate(rate);
        }

        waiting.Add(message);
        if (stream is not null && session.SampleRate is not null)
        {
            waiting.ForEach(Take);
            waiting.Clear();
        }
        else if (waiting.Count == 1000)
        {
            session.Output.Status(
                message.Stream == stream
                    ? "The sample rate is not known yet. "
                        + "Select one channel in the ZMQ Interface, or give --sample-rate."
                    : $"Messages are coming from the stream '{Names.Excerpt(message.Stream)}', but no spike "
                        + $"from the one to follow. Check the Spike Detector and --stream."
            );
        }
        else if (waiting.Count > MostWaiting)
        {
            throw Refuse.Invalid(
                $"Open Ephys has sent {MostWaiting} messages without the sample rate of a stream with spikes. "
                    + $"Check --stream, and give --sample-rate."
            );
        }
    }

    private void Take(OpenEphysMessage message)
    {
        var own = message.Stream == stream;
        if (
            message.Number <= lastNumber
            || (own && message.Sample < session.NewestSample - 4 * Disorder * session.SampleRate)
        )
        {
            session.Restart();
        }
        else if (message.Number - lastNumber - 1 is > 0 and var lost)
        {
            session.Lost(
                Invariant($"{lost} messages from Open Ephys were lost. Select only one channel in the ZMQ Interface.")
            );
        }

        lastNumber = message.Number;
        if (!own)
        {
            Once(
                $"Events of the stream '{Names.Excerpt(message.Stream)}' are ignored, since its clock is "
                    + $"not that of '{Names.Excerpt(stream)}'. If that is wrong, give --stream."
            );
            return;
        }

        if (message.Spike is var (electrode, id) && !(sortedOnly && id == 0))
        {
            session.Spike(Invariant($"{Names.Excerpt(electrode, 150)}/{id}"), message.Sample);
        }
        else if (message.Edge is var (line, rising))
        {
            session.Edge(line, rising, message.Sample);
        }

        // Data follows its block's events. Without it, any event shows how far the clock has got, less exactly.
        if (message.IsData || message.Number is null)
        {
            session.Clock(message.Sample, message.IsData ? Disorder / 5 : Disorder);
        }
    }

    private void Once(string warning)
    {
        if (reported.Count < 20 && reported.Add(warning))
        {
            session.Output.Warn(warning);
        }
    }
}
