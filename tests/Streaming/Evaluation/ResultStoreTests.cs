using System.Collections.Concurrent;
using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Inference;
using NoiseSynergy.Grpc;
using NoiseSynergy.Streaming.Evaluation;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Tests.Streaming.Evaluation;

/// <summary>What is computed, what is computed again, and what a failure touches.</summary>
public sealed class ResultStoreTests
{
    // One more than the first point of a trend.
    private const int Repeats = 9;

    private static readonly Population[] Pair = [new("pair", ["0", "1"])];

    private static readonly Analysis Full = new()
    {
        Methods = Methods.Resummed | Methods.Decoder,
        Discriminations = [new("a", "b")],
        Epochs = [Epoch.Parse("early=1-4")!, Epoch.Parse("late=5-")!],
    };

    private static readonly Dictionary<string, Func<Analysis, Analysis>> Changes = new()
    {
        ["precision"] = analysis => analysis with { Precision = new(0.1, Relative: true) },
        ["pair"] = analysis => analysis with { Discriminations = [new("a", "b"), new("b", "a")] },
        ["no pair"] = analysis => analysis with { Discriminations = [] },
        ["matching"] = analysis => analysis with { RateMatched = true },
        ["no epochs"] = analysis => analysis with { Epochs = [] },
        ["population"] = analysis => analysis with { Populations = Pair },
        ["chain"] = analysis => analysis with { Methods = analysis.Methods | Methods.Chain },
        ["shrinkage"] = analysis => analysis with { Shrinkage = 0.5 },
        ["no intervals"] = analysis => analysis with { Intervals = false },
        ["unit"] = analysis => analysis with { ExcludedUnits = ["3"] },
        ["repeat"] = analysis => analysis with { ExcludedRepeats = [new("b", 2)] },
        ["last"] = analysis => analysis with { LastRepeats = 6 },
        ["history"] = analysis => analysis with { History = 2 },
        ["bin"] = analysis => analysis with { BinWidth = Bench.Ms(20) },
        ["shift"] = analysis => analysis with { Corrections = [new("", OnsetShift: Bench.Ms(10))] },
        ["realign"] = analysis => analysis with { Realign = true },
    };

    public static TheoryData<Methods, bool> Analyses =>
        new()
        {
            { MethodTable.All.Flags(), true },
            { new EstimatorOptions().Methods, false },
            { Methods.Resummed | Methods.Chain, true },
            { Methods.Decoder, true },
            { Methods.Chain | Methods.Paper, true },
        };

    public static TheoryData<string> ChangeNames =>
        CategoryAttribute.Cases(Changes.Keys, name => name is "pair" or "repeat" or "bin");

    // RunningEstimate takes 128 repeats, and the details have a test of their own.
    public static TheoryData<string> NodeTypes =>
        CategoryAttribute.Cases(
            typeof(Node)
                .Assembly.GetTypes()
                .Where(type => type.IsSubclassOf(typeof(Node)) && !type.IsAbstract)
                .Select(type => type.Name)
                .Except([nameof(RunningEstimate), "DetailsNode"]),
            name => name is nameof(Fit) or nameof(CarriedFit) or nameof(Contrast)
        );

    [Theory]
    [MemberData(nameof(Analyses))]
    public void The_nodes_end_with_what_one_run_of_all_methods_gives(Methods methods, bool intervals)
    {
        using var bench = new Bench(
            Trials.Config(
                new()
                {
                    Methods = methods,
                    Intervals = intervals,
                    Shrinkage = 0.3,
                    Populations = Pair,
                }
            )
        );

        bench.Show("ab", Repeats).Show("bbb").Finish();
        var last = bench.Settle();

        Assert.Equal(6, last.Estimates.Count);
        foreach (var (selection, staged) in Selection.All(bench.Input).Zip(last.Estimates))
        {
            var whole = Estimator.Estimate(
                selection.ToRasters(),
                new()
                {
                    Methods = methods,
                    Intervals = intervals,
                    Shrinkage = 0.3,
                }
            );
            Assert.Equal(whole.Duplicates, staged.Estimate.Duplicates);
            Assert.Equal(whole, staged.Estimate with { Duplicates = whole.Duplicates });
        }
    }

    [Theory]
    [InlineData("precision", "")]
    [InlineData("pair", "Contrast Discriminability SideEstimate")]
    [InlineData("no pair", "Contrast SideEstimate")]
    [InlineData("matching", "Contrast MatchedRates")]
    [InlineData("no epochs", "StateChanges")]
    public void A_change_computes_only_what_reads_it(string change, string expected)
    {
        using var bench = new Bench(Trials.Config(Full));
        var before = bench.Show("ab", Repeats).Settle();
        var (computed, seen) = (new ConcurrentBag<string>(), bench.Watch());
        bench.Computing = node => computed.Add(node.GetType().Name);

        bench.Change(Changes[change], restart: false);

        Assert.False(bench.Settle().Evaluating);
        Assert.Equal(expected, string.Join(' ', computed.Distinct().Order()));
        Assert.All(seen, update => Assert.Equal(before.Estimates[0].Estimate, update.Estimates[0].Estimate));
    }

    [Fact]
    public void A_repeat_of_one_stimulus_fits_neither_another_nor_an_earlier_point_again()
    {
        using var bench = new Bench(Trials.Config(new() { Methods = Methods.Decoder }));
        bench.Show("ab", 13).Settle();
        ConcurrentBag<string> fitted = [];
        bench.Computing = node =>
        {
            if (((node as Refit)?.Afresh ?? node) is Fit { Options.Methods: Methods.Decoder } fit)
            {
                fitted.Add(string.Join('+', fit.Of.Stimuli.Select(each => $"{each.Stimulus}{each.Repeats.Count}")));
            }
        };

        bench.Show("b").Settle();

        Assert.Equal(["a13+b14", "b14"], fitted.Order());
    }

    [Theory]
    [MemberData(nameof(ChangeNames))]
    public void After_any_change_each_value_on_show_is_what_a_fresh_start_gives(string change)
    {
        using var bench = new Bench(Trials.Config(Full));
        bench.Show("ab", Repeats).Settle();
        var seen = bench.Watch();

        bench.Change(Changes[change], restart: false);
        var last = bench.Settle();

        bench.Seeing = _ => { };
        bench.Restart();
        var fresh = bench.Settle().ToMessage();
        Assert.Equal(
            fresh.ToString(),
            (last with { Evaluated = fresh.Evaluated.ToDateTimeOffset() }).ToMessage().ToString()
        );
        foreach (var update in seen.Select(update => update.ToMessage()))
        {
            Assert.Subset(fresh.Comparisons.ToHashSet(), update.Comparisons.ToHashSet());
            Assert.Subset(fresh.Epochs.ToHashSet(), update.Epochs.ToHashSet());
            Assert.Subset(fresh.Discriminations.ToHashSet(), update.Discriminations.ToHashSet());
            Assert.Subset(fresh.Timing.ToHashSet(), update.Timing.ToHashSet());
            Assert.Subset(fresh.Units.ToHashSet(), update.Units.ToHashSet());
            foreach (
                var shown in update
                    .Estimates.SelectMany(each => new[] { each, each.LastAnswered, each.LastChecked })
                    .OfType<V1.Estimate>()
            )
            {
                var own = fresh.Estimates.Single(each =>
                    (each.Population, each.Stimulus) == (shown.Population, shown.Stimulus)
                );
                Assert.Equal(
                    (own.BinSeconds, own.Trials, own.Resummed.Information.Value, own.Answer.Information),
                    (
                        shown.BinSeconds,
                        shown.Trials,
                        shown.Resummed.Information.Value,
                        (shown.Answer ?? own.Answer).Information
                    )
                );
            }
        }
    }

    [Fact]
    public void Only_the_page_keeps_the_figures_of_earlier_settings_and_it_marks_them()
    {
        using var bench = new Bench(Trials.Config(Full));
        var before = bench.Show("ab", Repeats).Settle();

        bench.Change(Changes["bin"], restart: false);

        var page = bench.State.ToUpdate(withSuperseded: true);
        Assert.True(bench.Update is { Estimates: [], Epochs: [], Comparisons: [], Evaluating: true });
        Assert.Equal(
            (before.Estimates[0].Estimate, ResultStatus.Superseded),
            (page.Estimates[0].Shown().Estimate, page.Estimates[0].Shown().Status)
        );
        Assert.Equal(before.Comparisons, page.Comparisons);
    }

    [Theory]
    [MemberData(nameof(NodeTypes))]
    public void A_failure_in_any_node_is_told_stops_no_batch_and_ends_with_the_next_repeat(string type)
    {
        using var bench = new Bench(
            Trials.Config(
                Full with
                {
                    RateMatched = true,
                    Methods = Methods.Decoder | Methods.Paper,
                    SelfCheck = type == nameof(SelfChecking),
                }
            )
        );
        var seen = bench.Watch();
        bench.Computing = node => _ = node.GetType().Name == type ? throw new InvalidCastException("Broken.") : 0;

        var failed = bench.Show("ab", Repeats).Settle();
        bench.Computing = _ => { };
        var mended = bench.Show("ab").Settle();

        static bool Tells(Update update) =>
            update.Warnings.Any(each =>
                each.Code == Warning.EvaluationFailed && each.Message.Contains("Broken.", StringComparison.Ordinal)
            );
        Assert.Contains(seen, Tells);
        Assert.Equal(type != nameof(CarriedFit), Tells(failed) && failed.Statuses.Values.Contains(ResultStatus.Failed));
        Assert.Equal(
            (false, type is not (nameof(Fit) or nameof(Refit))),
            (failed.Evaluating, failed.Estimates is [{ Estimate.Answer: not null }, ..])
        );
        Assert.Equal((Repeats + 1, false), (mended.Estimates[0].Estimate.Repeats, Tells(mended)));
        Assert.All(mended.Statuses.Values, status => Assert.Equal(ResultStatus.Current, status));
    }

    [Fact]
    public void With_no_memory_for_the_answer_the_resummed_values_still_come()
    {
        using var roomy = new Bench(Trials.Config(new()));
        var selection = roomy.Show("a", 8).Selection();
        using var bench = new Bench(Trials.Config(new()), memory: 1L << 30);
        bench.Show("a", 8).Memory.TryReserve(bench.Memory.Free - selection.WorkingBytes - selection.DecodingBytes / 2);

        var last = bench.Settle();

        Assert.True(
            last.Estimates[0] is { Estimate: { Resummed: not null, Answer: null }, Status: ResultStatus.Failed }
        );
        Assert.Matches(
            "^The answer could not be computed.*--memory",
            Assert.Single(last.Warnings, each => each.Code == Warning.EvaluationFailed).Message
        );
    }

    [Theory]
    [InlineData("ab", "c")]
    [InlineData("ab", "cc")]
    [InlineData("a", "ccc")]
    [InlineData("a", "ccddeeff")]
    public void New_stimuli_never_take_the_answer_away(string old, string added)
    {
        using var bench = new Bench(Trials.Config(new() { Methods = Methods.Decoder }));
        var before = bench.Show(old, 12).Settle().Estimates[0].Estimate.Answer!;
        var seen = bench.Watch();

        var last = bench.Show(added).Settle();

        Assert.All(seen, update => Assert.Equal(before.Information, update.Estimates[0].Estimate.Answer?.Information));
        Assert.Contains(last.Warnings, warning => warning.Code == "stimuli_not_pooled");
    }
}
