using System.Text.Json;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Journal;

/// <summary>
/// The payload of a journal record. Rare entries are JSON of the types themselves, so renaming a property of
/// <see cref="ExperimentConfig"/>, or of anything in it, changes the stored format: keep its JSON name.
/// </summary>
internal static class EntryCodec
{
    public static readonly JsonSerializerOptions Json = new()
    {
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    private enum Kind : byte
    {
        Created = 1,
        Batch = 2,
        Refused = 3,
        Analysis = 4,
        Note = 5,
        Finished = 6,
        TailCut = 7,
    }

    public static void Write(BinaryWriter writer, JournalEntry entry)
    {
        void Start(Kind kind)
        {
            writer.Write((byte)kind);
            writer.Write(entry.Time.ToUnixTimeMilliseconds());
        }

        void WriteJson<T>(Kind kind, T value)
        {
            Start(kind);
            writer.Write(JsonSerializer.SerializeToUtf8Bytes(value, Json));
        }

        switch (entry)
        {
            case BatchAccepted accepted:
                Start(Kind.Batch);
                BatchCodec.Write(writer, accepted.Batch);
                break;
            case ExperimentCreated created:
                WriteJson(Kind.Created, new Creation(created.Name, created.Config));
                break;
            case BatchRefused refused:
                WriteJson(Kind.Refused, refused.Spikes);
                break;
            case AnalysisChanged changed:
                WriteJson(Kind.Analysis, changed.Analysis);
                break;
            case NoteAdded added:
                WriteJson(Kind.Note, added.Note);
                break;
            case TailCut cut:
                WriteJson(Kind.TailCut, cut.Bytes);
                break;
            case ExperimentFinished:
                Start(Kind.Finished);
                break;
            default:
                throw new ArgumentException($"{entry.GetType().Name} is never written.", nameof(entry));
        }
    }

    /// <summary>
    /// Refuses an entry that is too long for a record. JSON can be many times as long as the message that it came in.
    /// </summary>
    public static JournalEntry CheckLength(JournalEntry entry)
    {
        using var writer = new BinaryWriter(new MemoryStream());
        Write(writer, entry);
        return writer.BaseStream.Length <= Limits.RecordBytes
            ? entry
            : throw Refuse.OverLimit(
                $"These settings take more than the limit of {Limits.RecordBytes >> 20} MiB in the journal. "
                    + $"Name fewer units and repeats, or use shorter names."
            );
    }

    /// <summary>Null if the payload is not one that <see cref="Write"/> could have made.</summary>
    public static JournalEntry? Read(ArraySegment<byte> payload)
    {
        try
        {
            using var reader = new BinaryReader(
                new MemoryStream(payload.Array!, payload.Offset, payload.Count, writable: false, publiclyVisible: true)
            );
            var (kind, time) = ((Kind)reader.ReadByte(), DateTimeOffset.FromUnixTimeMilliseconds(reader.ReadInt64()));
            T ReadJson<T>() => JsonSerializer.Deserialize<T>(payload.AsSpan(9), Json) ?? throw new FormatException();
            return kind switch
            {
                Kind.Batch => new BatchAccepted(time, BatchCodec.Read(reader, payload)),
                Kind.Created when ReadJson<Creation>() is var creation => new ExperimentCreated(
                    time,
                    creation.Name,
                    creation.Config
                ),
                Kind.Refused => new BatchRefused(time, ReadJson<long>()),
                Kind.Analysis => new AnalysisChanged(time, ReadJson<Analysis>()),
                Kind.Note => new NoteAdded(ReadJson<Note>()),
                Kind.TailCut => new TailCut(time, ReadJson<long>()),
                Kind.Finished => new ExperimentFinished(time),
                _ => null,
            };
        }
        catch (Exception error)
            when (error is IOException or FormatException or JsonException or ArgumentOutOfRangeException)
        {
            return null;
        }
    }

    private sealed record Creation(string Name, ExperimentConfig Config);
}
