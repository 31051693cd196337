namespace NoiseSynergy.Streaming.Model;

/// <summary>One holder's share of a <see cref="MemoryBudget"/>. Safe to use from any thread.</summary>
internal sealed class MemoryReservation(MemoryBudget budget) : IDisposable
{
    private readonly Lock gate = new();
    private long bytes;
    private bool released;

    public bool CouldBecome(long total) => total - Interlocked.Read(ref bytes) <= budget.Free;

    /// <summary>Always succeeds after the release, when the holder is about to be replaced.</summary>
    public bool TryBecome(long total)
    {
        lock (gate)
        {
            if (!released && total != bytes && budget.TryReserve(total - bytes))
            {
                bytes = total;
            }

            return released || bytes == total;
        }
    }

    public void Dispose()
    {
        lock (gate)
        {
            budget.Release(bytes);
            (bytes, released) = (0, true);
        }
    }
}
