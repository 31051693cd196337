using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Numerics;
using NoiseSynergy.Streaming.Evaluation;
using NoiseSynergy.Streaming.Experiments;
using NoiseSynergy.Streaming.Model;
using static NoiseSynergy.Streaming.Model.ResultStatus;

namespace NoiseSynergy.Tests.Streaming.Evaluation;

/// <summary>When results come, in virtual time. What a computation sends arrives while it runs.</summary>
public sealed class SchedulerTests
{
    [Fact]
    public void Repeats_wait_for_the_period_and_only_the_newest_is_evaluated()
    {
        using var bench = new Bench(Trials.Config(new()));
        var (period, seen) = (bench.Input.Config.EvaluationPeriod.ToTimeSpan().Ticks, bench.Show("a", 8).Watch());

        bench.Scheduler.AdvanceTo(period / 2);
        bench.Show("aa").Scheduler.AdvanceTo(period);
        Assert.Equal(
            (8, Outdated, true),
            (Repeats(bench.Update), bench.Update.Estimates[0].Status, bench.Update.Evaluating)
        );

        bench.Settle();
        Assert.Equal([8, 10], seen.Select(Repeats).Changes());
    }

    [Fact]
    public void The_resummed_values_come_first_then_the_answer_and_then_the_chain_even_if_the_decoder_is_only_implied()
    {
        using var bench = new Bench(Trials.Config(new() { Methods = Methods.Resummed | Methods.Chain }));
        var seen = bench.Show("a", 12).Watch();

        var last = bench.Settle().Estimates[0];

        Assert.Equal(
            [
                (Computing, false, false, 0),
                (Current, true, false, 0),
                (Current, true, true, 0),
                (Current, true, true, 2),
            ],
            seen.Select(update => update.Estimates[0])
                .Select(of =>
                    (
                        of.Status,
                        of.Estimate.Answer?.NoiseSynergy.High is not null,
                        of.Estimate.Chain is not null,
                        of.Trend.Count
                    )
                )
                .Changes()
        );
        Assert.All(seen, update => Assert.NotNull(update.Estimates[0].Estimate.Resummed));
        Assert.Equal(
            [(8, true), (12, true)],
            last.Trend.Select(point => (point.Estimate.Repeats, point.Estimate.Answer is not null))
        );
    }

    [Fact]
    public void An_answer_that_lags_is_passed_on_ahead_of_its_checks_and_never_passes_for_them()
    {
        using var bench = new Bench(Trials.Config(new()));
        bench.Show("a", 12).Settle();
        var seen = bench.Show("a", 12).Watch();

        bench.Settle();

        Assert.Equal(
            [(24, 12, 12), (24, 24, 12), (24, 24, 24)],
            seen.Select(update => update.Estimates[0])
                .Select(of => (of.Estimate.Repeats, of.Answered()!.Estimate.Repeats, of.Checked()!.Estimate.Repeats))
                .Changes()
        );
        Assert.Equal(Outdated, seen[0].Estimates[0].LastAnswered!.Status);
    }

    [Fact]
    public void The_forecast_is_that_of_the_answer_beside_it_and_counts_from_the_newest_repeat()
    {
        using var bench = new Bench(Trials.Config(new()));
        var earlier = bench.Show("a", 12).Settle().Estimates[0];
        var seen = bench.Show("a", 12).Watch();

        bench.Settle();

        var answered = seen.Select(update => update.Estimates[0]).First(of => of.Estimate.Answer is not null);
        Assert.Equal(earlier.Forecast!.MoreRepeats - 12, seen[0].Estimates[0].LastAnswered!.Forecast!.MoreRepeats);
        Assert.Equal(answered.Estimate.Answer!.Information.HalfWidth, answered.Forecast!.HalfWidth);
        Assert.Equal(0.02 * answered.Estimate.Answer.Information.Value, answered.Forecast.Target, 1e-12);
    }

    [Fact]
    public void A_carried_answer_comes_ahead_of_its_fit_and_stands_until_that_is_in()
    {
        using var bench = new Bench(Trials.Config(new()));
        bench.Show("a", 40).Settle();
        var seen = bench.Show("a").Watch();

        bench.Settle();

        Assert.Equal(
            [(40, 0, Outdated), (41, 1, CarriedOn), (41, 0, Current)],
            seen.Select(update => update.Estimates[0].Shown())
                .Select(of => (of.Estimate.Repeats, of.Estimate.Answer!.CarriedTrials, of.Status))
                .Changes()
        );
    }

    [Fact]
    public void An_earlier_check_is_not_offered_while_a_new_result_is_still_to_come()
    {
        using var bench = new Bench(Trials.Config(new()));
        bench.Show("ab", 12).Settle();
        bench.Show("ab").Change(analysis => analysis with { Discriminations = [new("a", "b")] }, restart: false);
        var seen = bench.Watch();

        bench.Settle();

        Assert.Equal(
            [(0, false), (1, true), (1, false)],
            seen.Select(update => (update.Discriminations.Count, update.Estimates[0].LastChecked is not null)).Changes()
        );
    }

    [Theory]
    [InlineData(nameof(Fit))]
    [InlineData(nameof(RecordingFaults))]
    [InlineData(nameof(Checked))]
    [InlineData(nameof(Trend))]
    public void A_finish_during_any_computation_starts_at_once_and_has_the_last_word(string type)
    {
        using var bench = new Bench(Trials.Config(new()));
        bench.Show("a", 8).Computing = node =>
        {
            if (node.GetType().Name == type && !bench.State.Finished)
            {
                bench.Show("aa").Finish();
            }
        };

        bench.Scheduler.AdvanceTo(100);

        Assert.Equal((10, true), (Repeats(bench.Update), bench.Update.Final));
    }

    [Theory]
    [InlineData("repeat", false)]
    [InlineData("precision", false)]
    [InlineData("finish", false)]
    [InlineData("repeat and finish", true)]
    [InlineData("units", true)]
    [InlineData("rebinning", true)]
    public void A_fit_is_cancelled_only_if_it_is_of_no_more_use(string change, bool cancels)
    {
        using var bench = new Bench(Trials.Config(new()));
        var first = bench.Show("a", 8).Input;
        EvaluationInput With(Analysis analysis) => first with { Config = first.Config.With(analysis) };
        var (plan, next) = (
            new Plan(first, 1),
            change switch
            {
                "repeat" => bench.Show("a").Input,
                "precision" => With(first.Config.Analysis with { Precision = new(1, Relative: false) }),
                "finish" => first with { Finished = true },
                "repeat and finish" => bench.Show("a").Input with { Finished = true },
                "units" => With(first.Config.Analysis with { Units = ["0", "1"] }),
                _ => first with { Rebinning = true },
            }
        );
        Action<Node> during = _ => { };
        var store = new ExperimentServices { Computing = node => during(node) }.NewStore("run");
        using var lanes = new EvaluationScheduler(store, _ => { });
        during = node =>
        {
            if (node is Fit { KeepsDecoder: true })
            {
                lanes.Work(new(next, 2), Urgency.Most);
            }
        };

        lanes.Work(plan, Urgency.Most);
        lanes.Work(plan, Urgency.None);

        Assert.Equal(!cancels, store.Entries().ContainsKey(new(Kind.Answer)));
        Assert.Equal(change == "repeat", store.Entries().ContainsKey(new(Kind.Trend)));
    }

    [Fact]
    public void A_finished_experiment_keeps_no_decoder_and_none_keeps_what_it_no_longer_wants()
    {
        using var bench = new Bench(Trials.Config(new() { Populations = [new("pair", ["0", "1"])] }));
        bench.Show("a", 12).Settle();
        int Decoders() =>
            bench.State.Results.Values.Select(entry => entry.Result.Kept).OfType<object>().Distinct().Count();
        var (decoders, fitted) = (Decoders(), 0);

        bench.Change(analysis => analysis with { Populations = [] }, restart: false);
        bench.Settle();
        bench.Computing = node => fitted += node is Fit { KeepsDecoder: true } ? 1 : 0;
        bench.Change(analysis => analysis with { Populations = [new("pair", ["0", "1"])] }, restart: false);
        bench.Finish();
        bench.Settle();

        Assert.Equal((2, 1, 0), (decoders, fitted, Decoders()));
    }

    private static int Repeats(Update update) => update.Estimates[0].Estimate.Repeats;
}
