using System.Diagnostics;
using NoiseSynergy.Recordings.Containers.Arrays;
using NoiseSynergy.Recordings.Model;

namespace NoiseSynergy.Cli.Transport;

/// <summary>A file that another program is writing. It ends only once that one, if it is known, has.</summary>
internal sealed class GrowingFile(string path, int? writer) : ForwardStream(InputPath.Open(path))
{
    private const int PauseMilliseconds = 10;

    public override int Read(Span<byte> buffer)
    {
        while (true)
        {
            var read = base.Read(buffer);
            if (read > 0 || !WriterRuns())
            {
                return read > 0 ? read : base.Read(buffer);
            }

            Thread.Sleep(PauseMilliseconds);
        }
    }

    private bool WriterRuns()
    {
        try
        {
            using var process = writer is { } id ? Process.GetProcessById(id) : null;
            return true;
        }
        catch (ArgumentException)
        {
            return false;
        }
    }
}
