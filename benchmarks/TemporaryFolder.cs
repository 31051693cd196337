namespace NoiseSynergy.Benchmarks;

internal sealed class TemporaryFolder : IDisposable
{
    public string Path { get; } = Directory.CreateTempSubdirectory("noisesynergy-").FullName;

    public void Dispose() => Directory.Delete(Path, recursive: true);
}
