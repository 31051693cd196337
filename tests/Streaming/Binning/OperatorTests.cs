using System.Reactive.Linq;
using Microsoft.Reactive.Testing;
using NoiseSynergy.Streaming.Admission;
using NoiseSynergy.Streaming.Binning;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Tests.Streaming.Binning;

/// <summary>One timeline through each stage in turn. Repeats are 30 ticks long, in bins of 10.</summary>
public sealed class OperatorTests : ReactiveTest
{
    private static readonly ExperimentConfig Config = Bench.Config;
    private static readonly AdmittedBatch Empty = new([new("0")], [0]);

    [Fact]
    public void Align_gives_held_spikes_to_a_late_onset_and_ends_repeats_on_stream_time() =>
        Shows(
            batches =>
                batches
                    .Align(Config)
                    .Select(batch =>
                        $"runs {Ticks(batch.Runs.Select(run => run.Window.Onset))}; ended "
                        + $"{Ticks(batch.Ended.Select(window => window.Onset))}; binned {batch.Spikes.Binned}"
                    ),
            OnNext(210, "runs ; ended ; binned 0"),
            OnNext(220, "runs 0 0 40; ended 0; binned 3"),
            OnNext(230, "runs 80; ended 40; binned 4"),
            OnNext(240, "runs ; ended ; binned 4")
        );

    [Fact]
    public void Bin_hands_on_each_repeat_with_its_bins_when_it_ends() =>
        Shows(
            batches =>
                batches
                    .Align(Config)
                    .Bin(Config)
                    .Select(batch =>
                        string.Join(' ', batch.Ended.Concat(batch.LeftOpen).Select(repeat => $"{repeat.Bits(0)[0]:b3}"))
                    ),
            OnNext(210, ""),
            OnNext(220, "101"),
            OnNext(230, "001"),
            OnNext(240, "010")
        );

    [Fact]
    public void CloseRepeats_aborts_a_repeat_with_a_gap_and_drops_one_that_the_stream_ends_in() =>
        Shows(
            batches =>
                batches
                    .Align(Config)
                    .Bin(Config)
                    .CloseRepeats(Config)
                    .Select(step =>
                        $"aborted {Ticks(step.Aborted.Select(key => key.Onset))}; "
                        + $"unfinished {Ticks(step.Unfinished.Select(key => key.Onset))}"
                    ),
            OnNext(210, "aborted ; unfinished "),
            OnNext(220, "aborted ; unfinished "),
            OnNext(230, "aborted 40; unfinished "),
            OnNext(240, "aborted 80; unfinished 80")
        );

    [Fact]
    public void Accumulate_leaves_earlier_snapshots_as_they_were()
    {
        var seen = Run(batches => batches.Align(Config).Bin(Config).CloseRepeats(Config).Accumulate(Config));

        var stimuli = seen.Select(message => message.Value.Value.Data.Stimuli[0]).ToArray();
        Assert.Equal([0, 1, 2, 2], stimuli.Select(stimulus => stimulus.Repeats.Count));
        Assert.Equal([1ul, 0, 1], stimuli[1].ToRaster([0], stimuli[1].Repeats).Bits);
        Assert.Equal([3ul, 0, 1], stimuli[2].ToRaster([0], stimuli[2].Repeats).Bits);
    }

    private static string Ticks(IEnumerable<long> ticks) => string.Join(' ', ticks);

    private static void Shows(
        Func<IObservable<AdmittedBatch>, IObservable<string>> stages,
        params Recorded<System.Reactive.Notification<string>>[] expected
    ) => Assert.Equal(expected, Run(stages));

    private static IList<Recorded<System.Reactive.Notification<T>>> Run<T>(
        Func<IObservable<AdmittedBatch>, IObservable<T>> stages
    )
    {
        static AdmittedBatch Spikes(params long[] ticks) =>
            Empty with
            {
                Units = new ushort[ticks.Length],
                Ticks = ticks,
                NewestSpike = ticks.Max(),
            };

        var scheduler = new TestScheduler();
        var batches = scheduler.CreateHotObservable(
            OnNext(210, Spikes(5)),
            OnNext(220, Spikes(29, 30, 40) with { Onsets = [new(0, 0), new(0, 40)] }),
            OnNext(230, Spikes(95) with { Onsets = [new(0, 80)], Watermark = 96, AfterGap = true }),
            OnNext(240, Empty with { IsLast = true })
        );
        return scheduler.Start(() => stages(batches)).Messages;
    }
}
