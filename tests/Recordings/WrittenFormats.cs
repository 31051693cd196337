namespace NoiseSynergy.Tests.Recordings;

/// <summary>The files of write_formats.py and write_lab_files.py, written once for all tests.</summary>
[CollectionDefinition(nameof(WrittenFormats))]
public sealed class WrittenFormats : ICollectionFixture<WrittenFormats>, IDisposable
{
    private readonly Scratch scratch = new();
    private Task? writing;

    /// <summary>Arguments in which each word that starts with @ is one of the files.</summary>
    public async Task<string[]> ArgumentsAsync(string words)
    {
        await (
            writing ??= Outside.PythonAsync(
                Path.Combine(Outside.Checkout, "tests", "Recordings", "write_lab_files.py"),
                scratch.Folder
            )
        );
        return [.. words.Split(' ').Select(word => word.StartsWith('@') ? scratch[word[1..]] : word)];
    }

    public void Dispose() => scratch.Dispose();
}
