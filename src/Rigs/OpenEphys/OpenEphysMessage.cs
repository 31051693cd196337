using System.Text.Json;

namespace NoiseSynergy.Rigs.OpenEphys;

/// <summary>One message of Open Ephys's ZMQ Interface, or of its Event Broadcaster in JSON mode.</summary>
/// <param name="Stream">Each has its own clock.</param>
/// <param name="Sample">Of a spike's peak, an edge, or the start of a block of data.</param>
internal sealed record OpenEphysMessage(string Stream, long Sample)
{
    /// <summary>The ZMQ Interface's code for a TTL event.</summary>
    private const int TtlEvent = 3;

    /// <summary>Years of samples at any real rate. Below it, a double holds a sample number exactly.</summary>
    private const long SampleLimit = 1L << 52;

    /// <summary>The ZMQ Interface counts all its messages. The broadcaster does not.</summary>
    public long? Number { get; init; }

    public double? SampleRate { get; init; }

    /// <summary>For a spike: its electrode and sorted id, where 0 is unsorted.</summary>
    public (string Electrode, long SortedId)? Spike { get; init; }

    /// <summary>For a TTL edge: its line, counted from 1 as the GUI shows it.</summary>
    public (int Line, bool Rising)? Edge { get; init; }

    public bool IsData { get; init; }

    /// <summary>Throws an <see cref="InvalidDataException"/> that says what is wrong.</summary>
    public static OpenEphysMessage Parse(IReadOnlyList<byte[]> frames)
    {
        if (frames is not [var envelope, [(byte)'{', ..] header, ..])
        {
            throw new InvalidDataException(
                frames is [{ Length: 2 }, [1 or 2, ..]]
                    ? "the Event Broadcaster is sending raw bytes; set its format to JSON"
                    : "it is not from the ZMQ Interface or the Event Broadcaster of Open Ephys 0.6 or later"
            );
        }

        try
        {
            using var json = JsonDocument.Parse(header);
            var message =
                envelope.Length == 2
                    ? FromBroadcaster(json.RootElement)
                    : FromInterface(json.RootElement, frames.ElementAtOrDefault(2) ?? []);
            return message is { Sample: >= 0 and < SampleLimit, SampleRate: null or (>= 1 and <= 1e9) }
                ? message
                : throw new InvalidDataException("its sample number or rate is impossible");
        }
        catch (Exception error)
            when (error is JsonException or KeyNotFoundException or InvalidOperationException or FormatException)
        {
            throw new InvalidDataException("its header is not as Open Ephys 0.6 or later writes it");
        }
    }

    private static OpenEphysMessage FromInterface(JsonElement header, byte[] payload)
    {
        var type = header.GetProperty("type").GetString();
        var content = header.GetProperty(type == "spike" ? "spike" : "content");
        var isTtl = type == "event" && content.GetProperty("type").GetInt32() == TtlEvent;
        return new(content.GetProperty("stream").GetString() ?? "", content.GetProperty("sample_num").GetInt64())
        {
            Number = header.GetProperty("message_num").GetInt64(),
            IsData = type == "data",
            SampleRate = type == "data" ? content.GetProperty("sample_rate").GetDouble() : null,
            Spike = type == "spike" ? ReadSpike(content) : null,
            Edge = isTtl && payload is [var line, var state, ..] ? (line + 1, state != 0) : null,
        };
    }

    private static OpenEphysMessage FromBroadcaster(JsonElement header)
    {
        static bool High(JsonElement state) =>
            state.ValueKind == JsonValueKind.Number ? state.GetInt32() != 0 : state.GetBoolean();
        var type = header.GetProperty("event_type").GetString();
        return new(header.GetProperty("stream").GetString() ?? "", header.GetProperty("sample_number").GetInt64())
        {
            SampleRate = header.GetProperty("sample_rate").GetDouble(),
            Spike = type == "spike" ? ReadSpike(header) : null,
            Edge = type == "ttl" ? (header.GetProperty("line").GetByte() + 1, High(header.GetProperty("state"))) : null,
        };
    }

    private static (string, long) ReadSpike(JsonElement spike) =>
        (spike.GetProperty("electrode").GetString() ?? "", spike.GetProperty("sorted_id").GetInt64());
}
