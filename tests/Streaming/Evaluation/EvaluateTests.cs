using System.Reactive.Subjects;
using Microsoft.Reactive.Testing;
using NoiseSynergy.Estimators;
using NoiseSynergy.Streaming.Binning;
using NoiseSynergy.Streaming.Evaluation;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Tests.Streaming.Evaluation;

/// <summary>
/// The operator in virtual time. Whatever is sent from inside a pass arrives while that pass is running.
/// </summary>
public sealed class EvaluateTests : IEvaluator, IDisposable
{
    private readonly TestScheduler scheduler = new();
    private readonly Subject<EvaluationInput?> inputs = new();
    private readonly Dictionary<string, Action<CancellationToken>> during = [];
    private readonly List<EvaluationResult> results = [];
    private bool carries;

    public EvaluateTests() => inputs.Evaluate(this, TimeSpan.FromTicks(100), scheduler).Subscribe(results.Add);

    private IEnumerable<string> Seen =>
        results.Select(result => $"{result.Stage} {result.Estimates[0].Estimate.Repeats}");

    public void Dispose() => inputs.Dispose();

    [Fact]
    public void Repeats_wait_for_the_period_and_only_the_newest_is_evaluated()
    {
        inputs.OnNext(Input(1));
        scheduler.AdvanceTo(50);
        inputs.OnNext(Input(2));
        inputs.OnNext(Input(3));
        scheduler.AdvanceTo(100);
        Assert.Equal(["Quick 1", "Answer 1", "Checks 1", "Trend 1"], Seen);

        scheduler.AdvanceTo(110);
        Assert.Equal(["Quick 3", "Answer 3", "Checks 3", "Trend 3"], Seen.Skip(4));
        Assert.Equal(
            [(null, null), (1, null), (1, 1), (1, 1), (1, 1), (3, 1), (3, 3), (3, 3)],
            results.Select(Reached)
        );
    }

    [Fact]
    public void An_answer_that_lags_is_passed_on_ahead_of_its_checks_and_never_passes_for_them()
    {
        inputs.OnNext(Input(1));
        scheduler.AdvanceTo(50);
        var (first, second) = (results[^1], ((IEvaluator)this).Quick(Input(2), default));
        var answered = ((IEvaluator)this).Thorough(second, default).First();
        var newest = ((IEvaluator)this).Quick(Input(3), default).With(answered, first);

        Assert.Equal((2, 1), Reached(newest));
        Assert.True(newest is { IsChecked: false, Estimates: [{ Estimate: { Repeats: 3, Answer: null } }] });
    }

    [Fact]
    public void A_carried_answer_comes_ahead_of_its_fit_and_stands_until_that_is_in()
    {
        carries = true;
        during["Answer 2"] = _ => inputs.OnNext(Input(3));
        inputs.OnNext(Input(1));
        scheduler.AdvanceTo(50);
        inputs.OnNext(Input(2));
        scheduler.Start();

        Assert.Equal(
            [(1, 0), (2, 1), (2, 0), (3, 1), (3, 0)],
            results
                .Select(result => result.Estimates[0].Answered()?.Estimate)
                .OfType<Estimate>()
                .Select(estimate => (estimate.Repeats, estimate.Answer!.CarriedTrials))
                .Aggregate(new List<(int, int)>(), (seen, next) =>
                    seen.LastOrDefault() == next ? seen : [.. seen, next]
                )
        );
        Assert.All(results, result => Assert.Empty(result.Warnings));
    }

    [Fact]
    public void A_failure_to_carry_an_answer_on_is_told_until_the_fit_is_in()
    {
        during["Carried 2"] = _ => throw new InvalidOperationException("No memory.");
        inputs.OnNext(Input(1));
        scheduler.AdvanceTo(50);
        inputs.OnNext(Input(2));
        scheduler.Start();

        Assert.Equal([0, 1, 0, 0, 0], results.Skip(4).Select(result => result.Warnings.Count));
    }

    [Fact]
    public void Nothing_of_an_earlier_analysis_is_carried_on()
    {
        inputs.OnNext(Input(1));
        scheduler.AdvanceTo(50);
        inputs.OnNext(Input(2) with { Config = Bench.Config with { } });
        scheduler.Start();

        Assert.Equal([(null, null), (2, null), (2, 2), (2, 2)], results.Skip(4).Select(Reached));
    }

    [Theory]
    [InlineData("Quick 2")]
    [InlineData("Answer 2")]
    [InlineData("Checks 2")]
    [InlineData("Trend 2")]
    public void A_finish_during_any_pass_cancels_it_and_has_the_last_word(string pass)
    {
        var cancelled = false;
        during[pass] = outdated =>
        {
            inputs.OnNext(Input(3));
            inputs.OnNext(Input(4) with { Finished = true });
            cancelled = outdated.IsCancellationRequested;
        };
        inputs.OnNext(Input(2));
        scheduler.AdvanceTo(50);
        Assert.Equal(["Quick 4", "Answer 4", "Checks 4", "Trend 4"], Seen.TakeLast(4));

        scheduler.Start();
        Assert.True(cancelled && results[^1] is { Complete: true, Input.Finished: true });
        Assert.DoesNotContain(pass, Seen);
    }

    [Theory]
    [InlineData("repeat", false)]
    [InlineData("analysis", true)]
    [InlineData("rebinning", true)]
    public void A_slow_pass_is_cancelled_at_once_by_a_new_analysis_but_not_by_a_new_repeat(string change, bool cancels)
    {
        bool? cancelled = null;
        during["Checks 1"] = outdated =>
        {
            inputs.OnNext(
                change switch
                {
                    "repeat" => Input(2),
                    "analysis" => Input(2) with { Config = Bench.Config with { } },
                    _ => null,
                }
            );
            cancelled = outdated.IsCancellationRequested;
        };
        inputs.OnNext(Input(1));
        scheduler.Start();

        Assert.Equal((cancels, !cancels), (cancelled, Seen.Contains("Checks 1")));
    }

    [Fact]
    public void A_failed_check_keeps_the_answer_and_never_passes_for_a_check()
    {
        during["Checks 1"] = _ => throw new InvalidOperationException("No memory.");
        inputs.OnNext(Input(1));
        scheduler.AdvanceTo(50);
        Assert.True(results[^1] is { Complete: true, IsChecked: false, Estimates.Count: 1 });
        Assert.Contains("No memory.", results[^1].Warnings.Single().Message, StringComparison.Ordinal);

        inputs.OnNext(Input(2));
        scheduler.Start();
        Assert.Equal((1, null), Reached(results[3]));
        Assert.Empty(results[^1].Warnings);
    }

    EvaluationResult IEvaluator.Quick(EvaluationInput input, CancellationToken outdated)
    {
        var estimate = new Estimate { Repeats = (int)input.Data.BinWidth.Nanoseconds };
        return Run(new(input, default) { Estimates = [new("", "", 1, 1, 0, estimate)] }, outdated);
    }

    EvaluationResult IEvaluator.CarryOn(EvaluationResult quick, CancellationToken outdated) =>
        Run((carries ? Answered(quick, carriedTrials: 1) : quick) with { Stage = EvaluationStage.Carried }, outdated);

    IEnumerable<EvaluationResult> IEvaluator.Thorough(EvaluationResult quick, CancellationToken outdated)
    {
        var result = Answered(quick, carriedTrials: 0);
        while (!result.Complete)
        {
            // There are no epochs here.
            var next = result.Stage == EvaluationStage.Answer ? EvaluationStage.Checks : result.Stage + 1;
            yield return result = Run(result with { Stage = next }, outdated);
        }
    }

    private static EvaluationResult Answered(EvaluationResult quick, int carriedTrials)
    {
        var own = quick.Estimates[0];
        var answer = new Answer
        {
            Information = new(1),
            NoiseSynergy = new(0),
            Method = "decoder",
            Floor = 0,
            Ceiling = 2,
            Summary = "",
            CarriedTrials = carriedTrials,
        };
        return quick with { Estimates = [own with { Estimate = own.Estimate with { Answer = answer } }] };
    }

    // The repeats of the newest answer, and of the newest estimate with all checks.
    private static (int? Answered, int? Checked) Reached(EvaluationResult result)
    {
        var first = result.Estimates[0];
        return (first.Answered()?.Estimate.Repeats, (result.IsChecked ? first : first.LastChecked)?.Estimate.Repeats);
    }

    // The stand-in evaluator reads the number of repeats from the bin width.
    private static EvaluationInput Input(int repeats) =>
        new(Bench.Config, Snapshot.Empty(Bench.Config).Data with { BinWidth = new Duration(repeats) }, Finished: false);

    private EvaluationResult Run(EvaluationResult result, CancellationToken outdated)
    {
        var work = during.GetValueOrDefault($"{result.Stage} {result.Estimates[0].Estimate.Repeats}");
        return Record.Exception(() => work?.Invoke(outdated)) is { } error ? result.Failed(error) : result;
    }
}
