using NoiseSynergy.Streaming.Journal;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Experiments;

/// <summary>
/// Bins the journal again at a new width, off the ingest thread so that ingest goes on. Only the last few entries are
/// replayed on that thread, just before the swap. All its methods are called from there.
/// </summary>
internal sealed class Rebinner(IJournal journal, ExperimentServices services, Action wake) : IDisposable
{
    private const long CloseBehind = 1 << 20;

    private Job? job;

    /// <summary>Starts, restarts or stops the work, to suit the state.</summary>
    public void Follow(ExperimentState state)
    {
        var wanted = state.Rebinning ? state.Config.Analysis.BinWidth : (Duration?)null;
        if (job?.Width == wanted)
        {
            return;
        }

        Dispose();
        if (wanted is { } width)
        {
            var (replay, stop) = (
                new RestoredExperiment(state.Creation, services.Memory, width),
                new CancellationTokenSource()
            );
            var work = Task.Factory.StartNew(
                () => CatchUp(replay, stop.Token),
                CancellationToken.None,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default
            );
            job = new(width, replay, stop, work);
            _ = work.ContinueWith(_ => wake(), TaskScheduler.Default);
        }
    }

    /// <summary>The new pipeline, up to date with the journal, once it is ready for this width.</summary>
    public Pipeline? TakeIfReady(Duration width)
    {
        if (job is not { Work.IsCompleted: true } done || done.Width != width)
        {
            return null;
        }

        job = null;
        done.Stop.Dispose();
        try
        {
            done.Replay.Apply(journal.Read(done.Work.GetAwaiter().GetResult(), journal.End), CancellationToken.None);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            done.Replay.Pipeline.Suspend($"the journal could not be read again ({error.Message.TrimEnd('.')})");
        }

        return done.Replay.Pipeline;
    }

    public void Dispose()
    {
        if (job is var (_, replay, stop, work))
        {
            stop.Cancel();
            _ = work.ContinueWith(_ => replay.Dispose(), TaskScheduler.Default);
            job = null;
        }
    }

    private long CatchUp(RestoredExperiment replay, CancellationToken cancellation)
    {
        var position = 0L;
        do
        {
            var end = journal.End;
            replay.Apply(journal.Read(position, end), cancellation);
            position = end;
        } while (journal.End - position > CloseBehind);

        return position;
    }

    private sealed record Job(Duration Width, RestoredExperiment Replay, CancellationTokenSource Stop, Task<long> Work);
}
