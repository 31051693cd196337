using NoiseSynergy.Recordings.Containers.Arrays;
using NoiseSynergy.Recordings.Model;

namespace NoiseSynergy.Recordings.Containers.NumPy;

/// <summary>One of the .npy columns that sorters and Open Ephys write side by side.</summary>
internal sealed class NpyVector : IDisposable
{
    private readonly FileStream stream;
    private readonly NumericArray array;

    public NpyVector(string path, bool unfinished = false)
    {
        stream = InputPath.Open(path);
        try
        {
            array = Npy.Read(stream, stream.Length, path, unfinished);
        }
        catch
        {
            stream.Dispose();
            throw;
        }
    }

    public long Count => array.Count;

    /// <summary>It can be read once.</summary>
    public IEnumerable<double> Values() => array.Values();

    public void Dispose() => stream.Dispose();
}
