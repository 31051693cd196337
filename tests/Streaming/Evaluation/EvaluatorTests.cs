using System.Reactive.Subjects;
using Microsoft.Reactive.Testing;
using NoiseSynergy.Benchmarks;
using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Inference;
using NoiseSynergy.Streaming.Admission;
using NoiseSynergy.Streaming.Evaluation;
using NoiseSynergy.Streaming.Experiments;
using NoiseSynergy.Streaming.Journal;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Tests.Streaming.Evaluation;

/// <summary>The real estimators behind the stages, in virtual time.</summary>
public sealed class EvaluatorTests
{
    private const int Repeats = 12;

    public static TheoryData<Methods, bool> Analyses =>
        new()
        {
            { MethodTable.All.Flags(), true },
            { new EstimatorOptions().Methods, false },
            { Methods.Resummed | Methods.Chain, true },
            { Methods.Decoder, true },
            { Methods.Chain | Methods.Paper, true },
        };

    [Theory]
    [MemberData(nameof(Analyses))]
    public void The_stages_end_with_what_one_run_of_all_methods_gives(Methods methods, bool intervals)
    {
        var last = Evaluate(new() { Methods = methods, Intervals = intervals })[^1];

        var options = new EstimatorOptions { Methods = methods, Intervals = intervals };
        Assert.Equal(6, last.Estimates.Count);
        foreach (var (selection, staged) in Selection.All(last.Input).Zip(last.Estimates))
        {
            var whole = Estimator.Estimate(selection.ToResponses().Rasters, options);
            Assert.Equal(whole.Duplicates, staged.Estimate.Duplicates);
            Assert.Equal(whole, staged.Estimate with { Duplicates = whole.Duplicates });
        }
    }

    [Fact]
    public void The_resummed_values_come_first_then_the_answer_and_then_the_chain_even_if_the_decoder_is_only_implied()
    {
        var results = Evaluate(new() { Methods = Methods.Resummed | Methods.Chain });

        Assert.Equal(
            [(true, false, false), (true, true, false), (true, true, true), (true, true, true)],
            results
                .Select(result => result.Estimates[0].Estimate)
                .Select(of => (of.Resummed is not null, of.Answer is not null, of.Chain is not null))
        );
        Assert.NotNull(results[1].Estimates[0].Estimate.Answer!.NoiseSynergy.High);
        Assert.Equal(
            [(8, true), (Repeats, true)],
            results[^1].Estimates[0].Trend.Select(point => (point.Estimate.Repeats, point.Estimate.Answer is not null))
        );
    }

    [Fact]
    public async Task The_forecast_is_that_of_the_answer_beside_it_and_counts_from_the_newest_repeat()
    {
        var inputs = await Rasters.Random(30, 24, 4, seed: 1).ToRecording().InputsByRepeatsAsync(new());
        var evaluator = Evaluations.NewEvaluator();
        var earlier = evaluator.Thorough(evaluator.Quick(inputs[12], default), default).Last();
        var quick = evaluator.Quick(inputs[24], default);

        var lagging = quick.With(earlier, earlier).Estimates[0].LastAnswered!.Forecast!;
        var answered = evaluator.Thorough(quick, default).First().KeepingTrendOf(earlier).Estimates[0];

        Assert.Equal(earlier.Estimates[0].Forecast!.MoreRepeats - 12, lagging.MoreRepeats);
        Assert.Equal(answered.Estimate.Answer!.Information.HalfWidth, answered.Forecast!.HalfWidth);
        Assert.Equal(0.02 * answered.Estimate.Answer.Information.Value, answered.Forecast.Target, 1e-12);
    }

    [Fact]
    public async Task With_no_memory_for_the_answer_the_resummed_values_still_come()
    {
        var input = (await Rasters.Random(200, 8, 20, seed: 1).ToRecording().InputsByRepeatsAsync(new()))[8];
        var (selection, services) = (Selection.All(input).Single(), new ExperimentServices());
        var budget = new MemoryBudget(selection.WorkingBytes + selection.DecodingBytes / 2);
        var evaluator = new Evaluator(services.Pool, budget, services.Scheduler);

        var last = evaluator.Thorough(evaluator.Quick(input, default), default).Single();

        Assert.True(last.Estimates[0].Estimate is { Resummed: not null, Answer: null });
        Assert.Matches("^The answer could not be computed.*--memory", last.Warnings[^1].Message);
    }

    // Two stimuli, of which one is shown three times more, and a population.
    private static List<EvaluationResult> Evaluate(Analysis analysis)
    {
        var config = Bench.Config with
        {
            Stimuli = [new("a", Bench.Ms(200)), new("b", Bench.Ms(200))],
            Analysis = analysis with { Populations = [new("pair", ["0", "1"])] },
        };
        var raster = Rasters.Random(20, Repeats + 3, 4, seed: 1);
        var shown = Enumerable
            .Range(0, 2 * Repeats + 3)
            .Select(n => (Tick: 1000L * n, Repeat: n < Repeats ? n : n - Repeats, Second: n >= Repeats))
            .ToArray();
        var spikes = (
            from repeat in shown
            from bin in Enumerable.Range(0, 10)
            from unit in Enumerable.Range(0, 4)
            where raster[repeat.Second ? bin + 10 : bin, repeat.Repeat, unit]
            select (Unit: (uint)unit, Tick: repeat.Tick + 20 * bin)
        ).ToArray();
        var batch = new Batch
        {
            Sequence = 1,
            Units = spikes.Select(spike => spike.Unit).ToArray(),
            Ticks = spikes.Select(spike => spike.Tick).ToArray(),
            Onsets = [.. shown.Select(repeat => new Onset(repeat.Tick, repeat.Second ? "b" : "a"))],
            Watermark = 1000L * shown.Length,
        };

        var scheduler = new TestScheduler();
        List<EvaluationResult?> results = [];
        using var groups = new Subject<Submission[]>();
        var start = new ExperimentRecord(new ExperimentCreated(default, "test", config));
        using var flow = DataFlow
            .Run(groups, start, new NoJournal(), new() { Scheduler = scheduler })
            .Subscribe(state => results.Add(state.Evaluation));
        groups.OnNext([new(_ => new BatchAccepted(default, batch))]);
        scheduler.AdvanceBy(TimeSpan.TicksPerMinute);
        return
        [
            .. results
                .OfType<EvaluationResult>()
                .Where(result => result.Estimates[0].Estimate.Repeats == Repeats)
                .Distinct(),
        ];
    }
}
