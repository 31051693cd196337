using NoiseSynergy.Benchmarks;
using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Estimators.Numerics;
using NoiseSynergy.Streaming.Evaluation;

namespace NoiseSynergy.Tests.Streaming.Evaluation;

public sealed class RefitTests
{
    private static readonly EstimatorOptions Decoder = new() { Methods = Methods.Decoder };

    [Fact]
    public async Task Live_it_goes_on_for_an_eighth_more_repeats_and_then_starts_afresh_as_a_final_one_does()
    {
        var raster = Rasters.Random(60, 46, 12, seed: 1, sharedNoise: 1);
        var (inputs, live) = (
            await raster.ToRecording().InputsByRepeatsAsync(new() { Methods = Methods.Decoder }),
            new Evaluator()
        );
        Estimate Fresh(int repeats) =>
            Estimator.Estimate(raster.SelectRepeats([.. Enumerable.Range(0, repeats)]), Decoder);
        live.Estimate(inputs[40], Kind.Answer);

        var (refit, fresh) = (live.Estimate(inputs[43], Kind.Answer).Answer!, Fresh(43).Answer!);
        var final = live.Estimate(inputs[44] with { Finished = true }, Kind.Answer);
        var late = new Evaluator();
        late.Estimate(inputs[40], Kind.Answer);
        late.Estimate(inputs[44], Kind.Answer);

        Assert.NotEqual(fresh.Information, refit.Information);
        Assert.Equal(fresh.Information.Value, refit.Information.Value, fresh.Information.HalfWidth!.Value / 2);
        Assert.Equal(fresh.NoiseSynergy.Value, refit.NoiseSynergy.Value, fresh.NoiseSynergy.HalfWidth!.Value);
        Assert.Equal(Fresh(44).Decoder, final.Decoder);
        Assert.Equal(Fresh(46).Decoder, late.Estimate(inputs[46], Kind.Answer).Decoder);
    }

    [Fact]
    public void It_follows_the_new_repeats_though_they_change_the_order_of_the_stimuli()
    {
        // With one more repeat, the first stimulus joins the third and no longer the second.
        Raster[] all = [.. Enumerable.Range(1, 3).Select(seed => Rasters.Random(10 + seed, 45, 12, seed))];
        (Estimate Estimate, NoiseSynergy.Estimators.Inference.CarriedAnswer? Kept) Fit(
            Func<int, Raster> stimulus,
            NoiseSynergy.Estimators.Inference.CarriedAnswer? earlier
        ) =>
            Estimator.GoingOn(
                new Responses(Enumerable.Range(0, 3).Select(stimulus)),
                Decoder,
                earlier,
                Workers.Default
            );
        Raster First(int s, int repeats) => all[s].SelectRepeats([.. Enumerable.Range(0, repeats)]);
        Raster Blurred(int s) =>
            Raster.Create(all[s].Bins, s == 1 ? 44 : 45, 12, (bin, repeat, unit) =>
                all[s][repeat < 41 ? bin : repeat % 7, repeat, unit]
            );
        var (before, kept) = Fit(s => First(s, s == 2 ? 41 : 40), null);

        var (refit, fresh) = (
            Fit(Blurred, kept).Estimate.Answer!.Information,
            Fit(Blurred, null).Estimate.Answer!.Information
        );

        Assert.InRange(fresh.Value, 0, before.Answer!.Information.Value - 0.15);
        Assert.NotEqual(fresh.Value, refit.Value);
        Assert.Equal(fresh.Value, refit.Value, 0.075);
    }
}
