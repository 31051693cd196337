using System.Reactive.Concurrency;
using System.Reactive.Disposables;
using System.Reactive.Linq;
using NoiseSynergy.Streaming.Admission;
using NoiseSynergy.Streaming.Binning;
using NoiseSynergy.Streaming.Journal;

namespace NoiseSynergy.Streaming.Experiments;

/// <summary>
/// Makes binned spikes a function of the journal and the bin width in force, after a restart as after a change.
/// </summary>
internal static class BinWidthOperator
{
    /// <summary>
    /// Bins what the journal already holds and gives that state before subscribing returns, then one state for each
    /// group. After a new bin width the journal is binned again on the scheduler, while groups go on at the old one.
    /// </summary>
    public static IObservable<ExperimentState> AtCurrentBinWidth(
        this IObservable<AdmittedGroup> groups,
        ExperimentRecord start,
        IJournal journal,
        ExperimentServices services,
        BinningStages stages
    ) =>
        Observable.Create<ExperimentState>(observer =>
        {
            var sink = new Sink(observer, start, journal, services, stages);
            return new CompositeDisposable(groups.Subscribe(sink.Take, observer.OnError), sink);
        });

    private sealed class Sink : IDisposable
    {
        // The last bytes are binned while ingest waits. This many take some tens of milliseconds.
        private const long CloseBehind = 1 << 20;

        private readonly Lock gate = new();
        private readonly IObserver<ExperimentState> observer;
        private readonly IJournal journal;
        private readonly IScheduler scheduler;
        private readonly Func<ExperimentRecord, JournalPass> newPass;
        private AdmittedGroup last;
        private long journalled;
        private volatile BudgetedBinning current;
        private volatile JournalPass? next;

        public Sink(
            IObserver<ExperimentState> observer,
            ExperimentRecord start,
            IJournal journal,
            ExperimentServices services,
            BinningStages stages
        )
        {
            (this.observer, this.journal, scheduler) = (observer, journal, services.Scheduler);
            newPass = record => new(new(stages, record.Config, services.Memory), new(record.Creation), journal);
            (last, journalled) = (new(start, [], null), journal.End);

            var first = newPass(start);
            first.BinUpTo(journalled);
            current = first.Binning;
            Publish();
        }

        public void Take(AdmittedGroup group)
        {
            lock (gate)
            {
                (last, journalled) = (group, journal.End);
                foreach (var batch in group.Batches)
                {
                    current.Add(batch);
                }

                var newWidth =
                    (next?.Binning ?? current).Snapshot.Data.BinWidth != group.Record.Config.Analysis.BinWidth;
                if (newWidth || (next is null && journalled > 0 && current.WouldFitNow))
                {
                    // The old bins leave the budget first, or the two together could exceed it and repeats be dropped.
                    Dispose();
                    var pass = next = newPass(group.Record);
                    scheduler.Schedule(() => CatchUp(pass));
                }

                Publish();
            }
        }

        public void Dispose()
        {
            // In this order, and with no lock, whichever side of a swap it comes on.
            next?.Cancel();
            current.Dispose();
        }

        private void CatchUp(JournalPass pass)
        {
            while (!pass.Cancelled && Interlocked.Read(ref journalled) - pass.Position > CloseBehind)
            {
                pass.BinUpTo(Interlocked.Read(ref journalled));
            }

            lock (gate)
            {
                if (!pass.Cancelled)
                {
                    pass.BinUpTo(journalled);
                    (current, next) = (pass.Binning, null);
                    Publish();
                }
            }
        }

        private void Publish() =>
            observer.OnNext(
                new(last.Record, current.Snapshot) { Rebinning = next is not null, WriteFailure = last.WriteFailure }
            );
    }

    /// <summary>One reading of the journal from its start.</summary>
    private sealed class JournalPass(BudgetedBinning binning, Readmission readmission, IJournal journal)
    {
        private volatile bool cancelled;

        public BudgetedBinning Binning => binning;

        public long Position { get; private set; }

        public bool Cancelled => cancelled;

        public void BinUpTo(long end)
        {
            try
            {
                readmission.Apply(journal.Read(Position, end).TakeWhile(_ => !cancelled), binning.Add);
            }
            catch (Exception error)
            {
                binning.Suspend(error);
            }

            Position = end;
        }

        public void Cancel()
        {
            cancelled = true;
            binning.Dispose();
        }
    }
}
