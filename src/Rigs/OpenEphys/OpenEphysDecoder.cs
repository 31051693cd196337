using NoiseSynergy.Rigs.Session;
using NoiseSynergy.Streaming.Model;
using static System.FormattableString;

namespace NoiseSynergy.Rigs.OpenEphys;

/// <summary>Follows one stream of Open Ephys messages, and notices losses and restarts.</summary>
internal sealed class OpenEphysDecoder(RigSession session, string? wantedStream, bool sortedOnly)
{
    /// <summary>
    /// This many messages with no stream or rate to follow mean a wrong setting, and not a slow start.
    /// </summary>
    private const int WaitingBeforeAdvice = 1000;

    /// <summary>Bounds the memory that waiting messages take.</summary>
    private const int MostWaiting = 200_000;

    /// <summary>
    /// How far events can be out of order, in seconds. Within a block, electrodes are scanned one after the other, and
    /// its last samples wait for the next block.
    /// </summary>
    private const double Disorder = 0.5;

    /// <summary>In seconds. A block of data follows its events, so it settles the clock more closely.</summary>
    private const double DisorderBehindData = Disorder / 5;

    /// <summary>In seconds. A step back by this much is beyond any disorder, so acquisition began again.</summary>
    private const double RestartStep = 4 * Disorder;

    /// <summary>Leaves room in a unit's name for the sorted id.</summary>
    private const int LongestElectrode = 150;

    /// <summary>Garbled input could otherwise give a new warning with every message.</summary>
    private const int MostWarnings = 20;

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
            WarnOnce($"A message from Open Ephys could not be read: {error.Message}.");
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
        else if (waiting.Count == WaitingBeforeAdvice)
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
        var steppedBack = own && message.Sample < session.NewestSample - RestartStep * session.SampleRate;
        if (message.Number <= lastNumber || steppedBack)
        {
            session.Restart();
        }
        else if (message.Number - lastNumber - 1 is > 0 and var lost)
        {
            // A spike can come before the edge that precedes it, so the loss may touch a repeat that is yet to start.
            session.Lost(
                Invariant($"{lost} messages from Open Ephys were lost. Select only one channel in the ZMQ Interface."),
                own ? message.Sample + (long)(DisorderBehindData * session.SampleRate!.Value) : long.MinValue
            );
        }

        lastNumber = message.Number;
        if (!own)
        {
            var (other, followed) = (Names.Excerpt(message.Stream), Names.Excerpt(stream));
            WarnOnce(
                message.Edge is var (trigger, _) && session.IsTrigger(trigger)
                    ? $"Triggers from the stream '{other}' are refused, since live messages do not relate its clock "
                        + $"to that of '{followed}'. Wire the trigger to an input of '{followed}', or synchronise "
                        + $"the streams in the Record Node and analyze the recording."
                    : $"Events of the stream '{other}' are ignored, since its clock is not that of '{followed}'. "
                        + $"If it has the spikes that you want, give --stream."
            );
            return;
        }

        if (message.Spike is var (electrode, id) && !(sortedOnly && id == 0))
        {
            session.Spike(Invariant($"{Names.Excerpt(electrode, LongestElectrode)}/{id}"), message.Sample);
        }
        else if (message.Edge is var (line, rising))
        {
            session.Edge(line, rising, message.Sample);
        }

        // Data follows its block's events. Without it, any event shows how far the clock has got, less exactly.
        session.Clock(message.Sample, message.IsData ? DisorderBehindData : Disorder);
    }

    private void WarnOnce(string warning)
    {
        if (reported.Count < MostWarnings && reported.Add(warning))
        {
            session.Output.Warn(warning);
        }
    }
}
