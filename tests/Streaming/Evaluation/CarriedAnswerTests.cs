using NoiseSynergy.Benchmarks;
using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Estimators.Decoding;
using NoiseSynergy.Estimators.Numerics;
using NoiseSynergy.Grpc;
using NoiseSynergy.Simulation.Populations;
using NoiseSynergy.Streaming.Evaluation;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Tests.Streaming.Evaluation;

public sealed class CarriedAnswerTests
{
    private const int Bins = 60,
        Fitted = 40,
        All = 44,
        Units = 12;

    private static readonly Raster Steady = Rasters.Random(Bins, All, Units, seed: 1, sharedNoise: 1);

    [Theory]
    [InlineData(false, 1)]
    [InlineData(true, 1)]
    [InlineData(false, 2)]
    public async Task It_lies_in_the_interval_of_a_fresh_answer(bool counts, int history)
    {
        var (fitted, carried, fresh) = await EvaluateAsync(
            Steady.ToRecording(),
            new()
            {
                Counts = counts,
                History = history,
                Methods = Methods.Decoder,
            }
        );

        Assert.Equal(
            (All, All - Fitted, 0),
            (carried.Repeats, carried.Answer!.CarriedTrials, fresh.Answer!.CarriedTrials)
        );
        Assert.NotEqual(fitted.Decoder, carried.Decoder);
        AssertInside(fresh.Answer.Information, carried.Answer.Information);
        AssertInside(fresh.Answer.NoiseSynergy, carried.Answer.NoiseSynergy);
        Assert.Equal(carried.Answer.NoiseSynergy.Value, carried.SlowSynergy!.Value + carried.FastSynergy!.Value, 1e-12);
    }

    [Fact]
    [Category(Needs.Slow)]
    public async Task It_moves_as_a_fresh_answer_does_when_the_new_repeats_carry_more_or_less()
    {
        // Some bins of the new repeats are like any other bin, or as clean as a bin can be.
        async Task<(double Carried, double Fresh)> InformationAsync(int seed, bool clean)
        {
            var usual = Rasters.Random(Bins, All, Units, seed);
            var raster = Raster.Create(Bins, All, Units, (bin, repeat, unit) => repeat < Fitted || bin % 20 > 0
                    ? usual[bin, repeat, unit]
                : clean ? usual.Count(bin, unit) > All / 4
                : usual[bin + 1, repeat, unit]);
            var (_, carried, fresh) = await EvaluateAsync(raster.ToRecording(), new() { Methods = Methods.Decoder });
            return (carried.Answer!.Information.Value, fresh.Answer!.Information.Value);
        }

        List<double> ratios = [];
        for (var seed = 0; seed < 4; seed++)
        {
            var (more, less) = (await InformationAsync(seed, clean: true), await InformationAsync(seed, clean: false));
            ratios.Add((more.Carried - less.Carried) / (more.Fresh - less.Fresh));
        }

        Assert.InRange(ratios.Average(), 0.7, 1.3);
    }

    [Fact]
    public async Task Copies_of_the_repeats_that_it_is_compared_with_move_nothing()
    {
        int[] copied = [20, 15, 25, 10];
        var raster = Raster.Create(Bins, All, Units, (bin, repeat, unit) =>
            Steady[bin, repeat < Fitted ? repeat : copied[repeat - Fitted], unit]
        );

        var (fitted, carried, _) = await EvaluateAsync(raster.ToRecording(), new());

        Assert.Equal(fitted.Decoder, carried.Decoder);
    }

    [Fact]
    [Category(Needs.Slow)]
    public void Repeats_that_lose_their_correlations_gain_part_of_what_those_cost_and_only_in_the_real_score()
    {
        var population = Catalogue.Named("limited-40");
        var responses = new Responses(population.Sample(60, seed: 1));
        var unseen = responses.SelectRepeats(UnseenRepeats.Includes);
        var decoder = DecoderEstimator.Of(new(responses, new(), Workers.Default));

        var (real, shuffled) = decoder.Fit.Unseen!.Change(
            unseen,
            unseen.Shuffled(1, Workers.Default),
            decoder.Repeats,
            Workers.Default
        );

        // No decoder scores more on them than they hold.
        var most = -population.Truth(1).NoiseSynergy * Math.Log(2) / DecoderSettings.Folds;
        Assert.InRange(real, most / 4, most);
        Assert.Equal(0, shuffled, most / 10);
    }

    [Fact]
    public async Task Repeats_that_are_unlike_the_others_wait_for_a_fit()
    {
        var raster = Raster.Create(Bins, All, Units, (bin, repeat, unit) =>
            Steady[repeat < Fitted ? bin : (bin + 1) % Bins, repeat, unit]
        );

        Assert.Null((await EvaluateAsync(raster.ToRecording(), new())).Carried.Answer);
    }

    [Theory]
    [Category(Needs.Slow)]
    [InlineData(30, 0, false)]
    [InlineData(Fitted, 30, false)]
    [InlineData(Fitted, 0, true)]
    public async Task So_do_too_many_repeats_and_analyses_in_which_earlier_ones_change(
        int fitted,
        int last,
        bool realign
    )
    {
        var (_, carried, fresh) = await EvaluateAsync(
            Steady.ToRecording(),
            new()
            {
                LastRepeats = last,
                Realign = realign,
                Methods = Methods.Decoder,
            },
            fitted
        );

        Assert.Equal((false, true), (carried.Answer is not null, fresh.Answer is not null));
    }

    [Fact]
    [Category(Needs.Slow)]
    public async Task Stimuli_with_unequal_repeats_keep_their_own_bins()
    {
        // Thirds of the movie, shown 41, 35 and 41 times by the fit, and then once more each.
        var whole = Steady.ToRecording();
        var third = Bins / 3 * RasterEvents.BinTicks;
        var recording = whole with
        {
            Stimuli = [.. "abc".Select(name => new Stimulus($"{name}", Duration.FromSeconds(0.02 * Bins / 3)))],
            Onsets =
            [
                .. from onset in whole.Onsets.Take(42).Index()
                from stimulus in Enumerable.Range(0, 3)
                where stimulus != 1 || onset.Index >= 6
                select new Onset(onset.Item.Tick + stimulus * third, $"{"abc"[stimulus]}"),
            ],
        };

        var (_, carried, fresh) = await EvaluateAsync(recording, new(), 117, 120);

        Assert.Equal(
            3u,
            ResultMessages.ToMessage(new PopulationEstimate("", "", 1, 1, 0, carried)).Answer.CarriedTrials
        );
        AssertInside(fresh.Answer!.Information, carried.Answer!.Information);
    }

    private static void AssertInside(Measurement fresh, Measurement carried) =>
        Assert.InRange(carried.Value, fresh.Low!.Value, fresh.High!.Value);

    private static async Task<(Estimate Fitted, Estimate Carried, Estimate Fresh)> EvaluateAsync(
        Recording recording,
        Analysis analysis,
        int fitted = Fitted,
        int all = All
    )
    {
        var (inputs, evaluator) = (await recording.InputsByRepeatsAsync(analysis), new Evaluator());
        return (
            evaluator.Estimate(inputs[fitted], Kind.Answer),
            evaluator.Estimate(inputs[all], Kind.Quick, Kind.Carried),
            new Evaluator().Estimate(inputs[all], Kind.Answer)
        );
    }
}
