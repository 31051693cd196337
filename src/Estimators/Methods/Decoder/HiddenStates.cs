using System.Runtime.CompilerServices;
using NoiseSynergy.Estimators.Numerics;
using static NoiseSynergy.Estimators.Decoding.DecoderSettings;

namespace NoiseSynergy.Estimators.Decoding;

/// <summary>
/// States of the whole population, given which units are independent. They are found by expectation-maximisation.
/// </summary>
/// <param name="Weights">[state][unit][regressor]</param>
/// <param name="Probabilities">Of each state.</param>
internal sealed record HiddenStates(double[][][] Weights, double[] Probabilities)
{
    private const int BinsPerChunk = 64;

    /// <summary>Null if they do not show promise after the first iterations.</summary>
    public static HiddenStates? Fit(
        Split split,
        StateRegressors regressors,
        Func<Mixture, bool> promises,
        Workers workers
    )
    {
        var trials = split.Training;

        // They start spread along the strongest shared noise, and scattered at random.
        var states = workers.Map(States, k => new StateRates(
            regressors,
            split.Noise,
            2.0 * k / (States - 1) - 1,
            workers.Random(split.Number, k)
        ));
        var probabilities = Array.ConvertAll(states, _ => 1.0 / States);
        for (var iteration = 0; iteration < StateIterations; iteration++)
        {
            if (
                iteration == StateIterationsOnTrial
                && !promises(new([.. states.Select(state => state.Model)], probabilities))
            )
            {
                return null;
            }

            workers.ForRanges(trials.Bins, BinsPerChunk, (start, end) =>
                Assign(trials, states, probabilities, start..end)
            );
            var total = states.Sum(state => state.Trials);
            probabilities = Array.ConvertAll(states, state => (double)state.Trials / total);
            workers.For(States, k => states[k].Refit());
        }

        return new([.. states.Select(state => state.Weights)], probabilities);
    }

    public Mixture For(StateRegressors regressors, Workers workers) =>
        new(workers.Map(Weights.Length, k => regressors.State(Weights[k])), Probabilities);

    /// <summary>Shares each trial of these bins out among the states.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Assign(Trials trials, StateRates[] states, double[] probabilities, Range bins)
    {
        // [unit][state] for one bin. The last row of the sums counts the trials themselves.
        FloatRows fields = new(trials.Units, States),
            sums = new(trials.Units + 1, States);
        float[] silence = new float[fields.Stride],
            odds = new float[fields.Stride];
        for (var bin = bins.Start.Value; bin < bins.End.Value; bin++)
        {
            for (var k = 0; k < States; k++)
            {
                fields.CopyColumn(k, states[k].Model.Fields, bin);
                silence[k] = states[k].Model.Silence[bin] + (float)Math.Log(probabilities[k]);
            }

            sums.All.Clear();
            for (var trial = trials.Index(bin, 0); trial < trials.Index(bin + 1, 0); trial++)
            {
                var fired = trials[trial];
                fields.SumRows(odds, silence, fired.Sizes, fired.Units);
                FloatRows.Scale(odds, 1 / Scoring.Exponentiate(odds, States));
                FloatRows.AddScaled(sums[trials.Units], 1, odds);
                sums.AddToRows(odds, fired.Sizes, fired.Units);
            }

            for (var k = 0; k < States; k++)
            {
                states[k].Counts.CopyColumn(bin, sums, k);
            }
        }
    }
}
