using NoiseSynergy.Benchmarks;
using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Estimators.Inference;
using NoiseSynergy.Estimators.Numerics;
using NoiseSynergy.Simulation.Rings;
using NoiseSynergy.Streaming.Evaluation;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Tests.Streaming.Evaluation;

public sealed class RunningEstimateTests
{
    private static readonly EstimatorOptions Resummed = new() { Methods = Methods.Resummed };
    private static readonly Raster All = (RingPopulation.Scenarios["moderate"] with { Rings = 8 }).Sample(
        900,
        140,
        seed: 1
    );

    [Fact]
    public void A_new_repeat_reads_one_slice_and_gives_the_terms_of_the_data_that_the_slices_hold()
    {
        var (held, reads) = (new Raster[4], new List<int>());
        SlicedEstimate? sliced = null;
        for (var repeats = 128; repeats <= 134; repeats++)
        {
            var now = All.SelectRepeats([.. Enumerable.Range(0, repeats)]);
            Responses Read(int slice) => new(held[slice] = now.SelectBins([.. Enumerable.Range(20 * slice, 20)]));
            sliced = SlicedEstimate.After(sliced, held.Length, repeats, Read, null, Workers.Default);
            reads.Add(held.Count(raster => raster.Repeats == repeats));
        }

        var (expected, found) = (
            Estimator.Estimate(held, Resummed with { Intervals = false }),
            sliced!.ToEstimate(134, Workers.Default)!
        );
        Assert.Equal([4, 1, 1, 1, 1, 1, 1], reads);
        Assert.Equal([131, 132, 133, 134], held.Select(raster => raster.Repeats).Order());
        Assert.Equal(expected.PlugIn!.Information!.Value, found.PlugIn!.Information!.Value, 1e-9);
        Assert.Equal(expected.PlugIn.NoiseSynergy!.Value, found.PlugIn.NoiseSynergy!.Value, 1e-9);
    }

    [Theory]
    [Category(Needs.Slow)]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Live_updates_are_close_to_fresh_ones_and_the_final_one_is_the_same(bool intervals)
    {
        var analysis = new Analysis { Methods = Methods.Resummed, Intervals = intervals };
        var inputs = await All.ToRecording().InputsByRepeatsAsync(analysis);
        var evaluator = new Evaluator();
        MethodEstimate Quick(EvaluationInput input) => evaluator.Estimate(input, Kind.Quick).Resummed!;

        var live = Enumerable.Range(128, 13).Select(repeats => Quick(inputs[repeats])).ToArray()[^1];
        var final = evaluator.Estimate(inputs[140] with { Finished = true }, Kind.Quick, Kind.Answer).Resummed!;

        var fresh = Estimator.Estimate(All, Resummed).Resummed!;
        Assert.Equal(
            (fresh.Information.Value, fresh.NoiseSynergy.Value),
            (final.Information.Value, final.NoiseSynergy.Value)
        );
        Assert.NotEqual(final.NoiseSynergy.Value, live.NoiseSynergy.Value);
        Assert.Equal(fresh.Information.Value, live.Information.Value, fresh.Information.HalfWidth!.Value / 3);
        Assert.Equal(fresh.NoiseSynergy.Value, live.NoiseSynergy.Value, fresh.NoiseSynergy.HalfWidth!.Value / 3);
    }

    [Fact]
    public async Task Pooled_stimuli_give_the_terms_of_all_their_bins_and_a_finished_run_forgets_its_history()
    {
        var many = (RingPopulation.Scenarios["moderate"] with { Rings = 8 })
            .Sample(600, 2 * 140, seed: 2)
            .ToRecording();
        var recording = many with
        {
            Stimuli = [new("a", many.Stimuli[0].Duration), new("b", Duration.FromSeconds(10))],
            Onsets = [.. many.Onsets.Select((onset, i) => onset with { Stimulus = i % 2 == 0 ? "a" : "b" })],
        };
        var inputs = await recording.InputsByRepeatsAsync(new());
        var evaluator = new Evaluator();
        static Estimate Pooled(Evaluator by, EvaluationInput input) => by.Estimate(input, Kind.Quick);

        var found = Pooled(evaluator, inputs[277]);
        Pooled(evaluator, inputs[280]);
        var finished = inputs[280] with { Finished = true };

        var rasters = Selection.All(inputs[277]).First().ToResponses().Rasters;
        var expected = Estimator.Estimate(rasters, Resummed);
        var synergy = expected.Resummed!.NoiseSynergy;
        Assert.Equal((1100, 138), (found.Bins, found.Repeats));
        Assert.Equal(expected.PlugIn!.NoiseSynergy!.Value, found.PlugIn!.NoiseSynergy!.Value, 1e-9);
        Assert.NotEqual(synergy.Value, found.Resummed!.NoiseSynergy.Value);
        Assert.Equal(synergy.Value, found.Resummed.NoiseSynergy.Value, synergy.HalfWidth!.Value / 3);
        Assert.Equal(Pooled(new Evaluator(), finished).Resummed, Pooled(evaluator, finished).Resummed);
    }

    [Fact]
    public async Task Nothing_is_carried_on_from_other_repeats()
    {
        var input = (await All.ToRecording().InputsByRepeatsAsync(new()))[140];
        var other = (
            await All.SelectRepeats([.. Enumerable.Range(0, 140).Select(r => r / 2)])
                .ToRecording()
                .InputsByRepeatsAsync(new())
        )[140] with
        {
            Config = input.Config,
        };
        var evaluator = new Evaluator();

        evaluator.Compute(other, Kind.Quick);

        Assert.Equal(
            new Evaluator().Estimate(input, Kind.Quick).Resummed,
            evaluator.Estimate(input, Kind.Quick).Resummed
        );
    }
}
