namespace NoiseSynergy.Benchmarks.Speed;

/// <summary>The largest working set of this process from now on, once earlier garbage has been given back.</summary>
internal sealed class PeakMemory : IDisposable
{
    private readonly Timer timer;

    public PeakMemory()
    {
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        timer = new(_ => Bytes = Math.Max(Bytes, Environment.WorkingSet), null, dueTime: 0, period: 50);
    }

    public long Bytes { get; private set; }

    public void Dispose() => timer.Dispose();
}
