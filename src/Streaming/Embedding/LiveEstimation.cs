using System.Reactive.Linq;
using System.Runtime.InteropServices;
using NoiseSynergy.Streaming.Admission;
using NoiseSynergy.Streaming.Evaluation;
using NoiseSynergy.Streaming.Experiments;
using NoiseSynergy.Streaming.Journal;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming;

/// <summary>The server's pipeline in the caller's process, with no server and no journal.</summary>
public static class LiveEstimation
{
    // Often enough for a display, and seldom enough that building updates costs nothing.
    private static readonly TimeSpan UpdatePeriod = TimeSpan.FromMilliseconds(50);

    /// <summary>
    /// Estimates information and noise synergy as batches arrive. They are binned on the thread that sends them, which
    /// never waits for an estimate or an observer; a slow observer skips to the newest update. When the batches
    /// complete, a final update follows and the sequence completes. A batch that is not valid ends it with an
    /// <see cref="ArgumentException"/>.
    /// </summary>
    /// <exception cref="ArgumentException">The options are not valid.</exception>
    public static IObservable<LiveUpdate> EstimateInformation(this IObservable<SpikeBatch> batches, LiveOptions options)
    {
        ArgumentNullException.ThrowIfNull(batches);
        var config = Validated(options);
        var services = options.Scheduler is { } scheduler ? new ExperimentServices { Scheduler = scheduler } : new();
        var start = new ExperimentRecord(new ExperimentCreated(services.Now, "embedded", config));
        var finish = Observable.Defer(() =>
            Observable.Return(new Submission(_ => new ExperimentFinished(services.Now)))
        );
        var groups = batches.Select(batch => Submit(batch, services)).Concat(finish).SelectMany(ThenCheck);
        return DataFlow
            .Run(groups, start, new NoJournal(), services)
            .Newest(UpdatePeriod, services.Scheduler)
            .Select(state => new LiveUpdate(state.ToUpdate()))
            .TakeUntil(update => update.IsFinal);
    }

    private static ExperimentConfig Validated(LiveOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        try
        {
            var config = options.ToConfig();
            config.Validate();
            return config;
        }
        catch (RefusedException refused)
        {
            throw new ArgumentException(refused.Message, nameof(options));
        }
    }

    private static Submission Submit(SpikeBatch batch, ExperimentServices services)
    {
        static Onset[] Convert(IReadOnlyList<RepeatOnset> onsets) =>
            [.. onsets.Select(onset => new Onset(onset.Tick, onset.Stimulus))];

        if (batch.Units.Span.ContainsAnyInRange(int.MinValue, -1))
        {
            throw new ArgumentException("A batch has a negative unit. Number units from 0 up.", nameof(batch));
        }

        var sent = new Batch
        {
            Units = MemoryMarshal.Cast<int, uint>(batch.Units.Span).ToArray(),
            Ticks = batch.Ticks.ToArray(),
            Onsets = Convert(batch.Onsets),
            Aborted = Convert(batch.Aborted),
            Watermark = batch.Watermark,
            ClockRun = batch.ClockRun,
        };
        return new(record =>
        {
            var sequence = (record.Batches.Senders.GetValueOrDefault("")?.LastSequence ?? 0) + 1;
            return new BatchAccepted(services.Now, sent with { Sequence = sequence });
        });
    }

    // The pipeline has answered by the time the enumerator is asked for more.
    private static IEnumerable<Submission[]> ThenCheck(Submission submission)
    {
        yield return [submission];
        if (submission.Answer.Exception?.InnerException is { } refused)
        {
            throw new ArgumentException(refused.Message);
        }
    }
}
