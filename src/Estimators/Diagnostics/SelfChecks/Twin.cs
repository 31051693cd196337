using MathNet.Numerics;
using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Estimators.Decoding;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators.Diagnostics;

/// <summary>A model of some responses that can be drawn from, and whose information is known.</summary>
internal sealed class Twin
{
    // The truth takes this many times the data's trials, within limits, so that its noise is small beside theirs.
    private const int TimesTheTrials = 8,
        FewestTrials = 1 << 16,
        MostTrials = 1 << 18;

    private readonly Responses real;
    private readonly IGenerator model;
    private readonly Workers workers;

    // Counts are drawn as they are, so none is divided by a Fano factor.
    private readonly float[] unscaled;

    public Twin(Responses real, Workers workers)
    {
        (this.real, this.workers, unscaled) = (real, workers, [.. Enumerable.Repeat(1f, real.Units)]);
        var (split, all) = (new Split(real, 0, unscaled, workers), new Trials(real, unscaled));
        var rates = DecoderFit.ChoosePrior(split, Parts.All, workers).Rates.Refit(RateEvidence.Of(all), workers);
        var (noise, drawn) = NoiseModel.Fit(split, all, rates, Parts.All, workers);
        model = (IGenerator?)drawn.States ?? drawn.Network;
        Kind = noise switch
        {
            { Wiring: Couplings } => "coupled units",
            { Wiring: Synchrony } => "groups that burst",
            { States: not null } => "hidden states",
            _ => "independent units",
        };
        HeldOutScore = split.HeldOut.Mean(model.Scores(split.HeldOut, workers));
    }

    /// <summary>What it is made of, in words.</summary>
    public string Kind { get; }

    /// <summary>What its own decoder scores on the real repeats that its noise was not learnt from, in nats.</summary>
    public Sampled HeldOutScore { get; }

    /// <summary>As many repeats as the real responses have.</summary>
    public Responses Draw(int number) => Draw(number, raster => raster.Repeats);

    /// <summary>In nats: the mean of ln P(n|s) / P(n), with the correlations and without.</summary>
    public (Sampled Information, Sampled Independent) Truth()
    {
        var repeats = (int)Math.Clamp(TimesTheTrials * real.Samples, FewestTrials, MostTrials) / real.Bins;
        var drawn = Draw(-1, _ => repeats);
        Sampled Score(IDecoder decoder, Trials trials) => trials.Mean(decoder.Scores(trials, workers));
        var shuffled = new Trials(drawn.Shuffled(0, workers), unscaled);
        return (Score(model, new(drawn, unscaled)), Score(new Marginals(model, shuffled, workers), shuffled));
    }

    private Responses Draw(int number, Func<Raster, int> repeats)
    {
        var next = 0;
        return real.Select(like =>
        {
            var (raster, first) = (new Raster(like.Bins, repeats(like), like.Units, like.HasCounts), next);
            next += like.Bins;
            workers.For(like.Bins, bin =>
            {
                var (random, responses) = (workers.Random(number, first + bin, like.Units), new int[like.Units]);
                for (var repeat = 0; repeat < raster.Repeats; repeat++)
                {
                    model.Draw(first + bin, ref random, responses);
                    for (var unit = 0; unit < responses.Length; unit++)
                    {
                        raster.Add(bin, repeat, unit, responses[unit]);
                    }
                }
            });
            return raster;
        });
    }

    /// <summary>
    /// The exact decoder of a model's units once they are made independent. Their counts are then no longer Poisson, so
    /// every count that some trials hold has a row of its own.
    /// </summary>
    private sealed class Marginals : IDecoder
    {
        // Stands in for a probability of zero.
        private const double Impossible = 1e-30;

        // Unit u's count n has the row first[u] + n.
        private readonly int[] first;
        private readonly FloatRows rows;
        private readonly float[] silence;

        public Marginals(IGenerator model, Trials trials, Workers workers)
        {
            var most = Array.ConvertAll(trials.ByUnit(), all => (int)all.Select(at => at.Size).DefaultIfEmpty().Max());
            first = [.. most.Select((_, unit) => most.Take(unit).Sum() - 1)];
            (rows, silence) = (new(most.Sum(), trials.Bins), new float[FloatRows.Padded(trials.Bins)]);
            workers.For(trials.Bins, bin =>
            {
                var conditions = model.Conditions(bin, workers.Random(bin, trials.Units)).ToArray();
                for (var unit = 0; unit < most.Length; unit++)
                {
                    double LogChance(int n) =>
                        Math.Log(
                            Impossible + conditions.Sum(at => at.Weight * Chance(at.LogOdds[unit], n, trials.Law))
                        );
                    var ofNone = LogChance(0);
                    silence[bin] += (float)ofNone;
                    for (var n = 1; n <= most[unit]; n++)
                    {
                        rows[first[unit] + n][bin] = (float)(LogChance(n) - ofNone);
                    }
                }
            });
        }

        public void LogOdds(Response fired, Span<float> row)
        {
            Span<int> picked = stackalloc int[fired.Length];
            Span<float> ones = stackalloc float[fired.Length];
            for (var i = 0; i < picked.Length; i++)
            {
                (picked[i], ones[i]) = (first[fired.Units[i]] + (int)fired.Sizes[i], 1);
            }

            rows.SumRows(row, silence, ones, picked);
        }

        private static double Chance(double logOdds, int n, FiringLaw law) =>
            law.IsPoisson
                ? Math.Exp(n * logOdds - Math.Exp(logOdds) - SpecialFunctions.FactorialLn(n))
                : SpecialFunctions.Logistic(n == 0 ? -logOdds : logOdds);
    }
}
