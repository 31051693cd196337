using System.Collections.Immutable;
using System.Reactive.Concurrency;
using System.Reactive.Disposables;
using System.Reactive.Linq;
using NoiseSynergy.Streaming.Admission;
using NoiseSynergy.Streaming.Binning;
using NoiseSynergy.Streaming.Journal;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Experiments;

/// <summary>
/// Makes binned spikes a function of the journal and the analysis in force, after a restart as after a change.
/// </summary>
internal static class BinWidthOperator
{
    /// <summary>
    /// Bins what the journal already holds, unless that comes <paramref name="binned"/>, and gives that state before
    /// subscribing returns; then one state for each group. After a new bin width or correction the journal is binned
    /// again on the scheduler, while groups go on at the old one.
    /// </summary>
    public static IObservable<ExperimentState> AsCurrentlyAnalysed(
        this IObservable<AdmittedGroup> groups,
        ExperimentRecord start,
        IJournal journal,
        ExperimentServices services,
        BinningStages stages,
        BudgetedBinning? binned
    ) =>
        Observable.Create<ExperimentState>(observer =>
        {
            var sink = new Sink(observer, start, journal, services, stages, binned);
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
        private Analysis binnedFor;
        private long journalled;
        private volatile BudgetedBinning current;
        private volatile JournalPass? next;

        public Sink(
            IObserver<ExperimentState> observer,
            ExperimentRecord start,
            IJournal journal,
            ExperimentServices services,
            BinningStages stages,
            BudgetedBinning? binned
        )
        {
            (this.observer, this.journal, scheduler) = (observer, journal, services.Scheduler);
            newPass = record => new(new(stages, record.Config, services.Memory), record, journal);
            (last, journalled, binnedFor) = (new(start, [], null), journal.End, start.Config.Analysis);

            var first = binned is null ? newPass(start) : null;
            first?.BinUpTo(journalled);
            current = binned ?? first!.Binning;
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

                RebinIfNeeded();
                Publish();
            }
        }

        public void Dispose()
        {
            // In this order, and with no lock, whichever side of a swap it comes on.
            next?.Cancel();
            current.Dispose();
        }

        private void RebinIfNeeded()
        {
            var analysis = last.Record.Config.Analysis;
            var canDoBetter = current.WouldFitNow || (analysis.TakeLateOnsets && !current.Snapshot.TooLate.IsEmpty);
            if (!binnedFor.BinsLike(analysis) || (next is null && journalled > 0 && canDoBetter))
            {
                // The old bins leave the budget first, or the two together could exceed it and repeats be dropped.
                Dispose();
                var pass = next = newPass(last.Record);
                binnedFor = analysis;
                scheduler.Schedule(() => CatchUp(pass));
            }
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
                    RebinIfNeeded();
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
    private sealed class JournalPass(BudgetedBinning binning, ExperimentRecord record, IJournal journal)
    {
        private readonly Readmission readmission = new(record.Creation);

        // An onset that is announced before everything else cannot be late.
        private readonly ImmutableHashSet<RepeatKey> early = record.Config.Analysis.TakeLateOnsets
            ? record.Batches.Repeats
            : [];

        private volatile bool cancelled;

        public BudgetedBinning Binning => binning;

        public long Position { get; private set; }

        public bool Cancelled => cancelled;

        public void BinUpTo(long end)
        {
            try
            {
                if (Position == 0 && !early.IsEmpty)
                {
                    binning.Add(
                        record.Batches.Empty() with
                        {
                            Onsets = [.. early.OrderBy(key => (key.Onset, key.Stimulus))],
                        }
                    );
                }

                readmission.Apply(journal.Read(Position, end).TakeWhile(_ => !cancelled), batch =>
                    binning.Add(batch with { Onsets = Array.FindAll(batch.Onsets, key => !early.Contains(key)) })
                );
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
