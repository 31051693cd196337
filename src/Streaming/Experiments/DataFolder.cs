using System.IO.Hashing;
using System.Text;
using System.Text.Json;
using NoiseSynergy.Streaming.Journal;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Experiments;

/// <summary>
/// The folder with a server's journals. It stays locked against other servers until it is disposed of.
/// </summary>
internal sealed class DataFolder : IDisposable
{
    private const string SummaryEnding = ".summary";

    private readonly FileStream padlock;

    public DataFolder(string path)
    {
        try
        {
            Location = Directory.CreateDirectory(path).FullName;
            padlock = new(
                Path.Combine(Location, "server.lock"),
                FileMode.OpenOrCreate,
                FileAccess.ReadWrite,
                FileShare.None
            );
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw error is IOException && File.Exists(Path.Combine(path, "server.lock"))
                ? Refuse.Invalid(
                    $"Another server is using the data folder '{path}': stop it, or choose another folder with --data."
                )
                : Refuse.Invalid(
                    $"The data folder '{path}' cannot be used ({error.Message.TrimEnd('.')}). "
                        + $"Choose another with --data."
                );
        }
    }

    public static string Default { get; } =
        Path.Combine(
            Environment.GetFolderPath(
                Environment.SpecialFolder.LocalApplicationData,
                Environment.SpecialFolderOption.DoNotVerify
            ),
            "NoiseSynergy"
        );

    public string Location { get; }

    public IEnumerable<string> Journals() =>
        Directory.GetFiles(Location, "*" + JournalFormat.Extension).Order(StringComparer.Ordinal);

    /// <summary>
    /// Only letters and digits of the name reach the path, after the date, so no name can leave the folder or be
    /// reserved.
    /// </summary>
    public string PathFor(ExperimentCreated created)
    {
        var (time, hash) = (created.Time.UtcDateTime, XxHash3.HashToUInt64(Encoding.UTF8.GetBytes(created.Name)));
        var name = FormattableString.Invariant($"{time:yyyyMMdd-HHmmss}-{Names.ForFile(created.Name)}-{hash:x16}");
        return Path.Combine(Location, name + JournalFormat.Extension);
    }

    /// <summary>
    /// A finished experiment's summary, if one was saved from the journal as it is now. It only saves reading the
    /// journal.
    /// </summary>
    public static ExperimentSummary? LoadSummary(string journal)
    {
        try
        {
            var saved = File.Exists(journal + SummaryEnding)
                ? JsonSerializer.Deserialize<Saved>(File.ReadAllBytes(journal + SummaryEnding), EntryCodec.Json)
                : null;
            return saved?.JournalBytes == new FileInfo(journal).Length ? saved.Summary : null;
        }
        catch (Exception error) when (error is IOException or JsonException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    public static void SaveSummary(string journal, ExperimentSummary summary)
    {
        try
        {
            File.WriteAllBytes(
                journal + SummaryEnding,
                JsonSerializer.SerializeToUtf8Bytes(new Saved(new FileInfo(journal).Length, summary))
            );
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // The next start reads the journal instead.
        }
    }

    public void Dispose() => padlock.Dispose();

    private sealed record Saved(long JournalBytes, ExperimentSummary Summary);
}
