using System.Numerics;
using System.Runtime.CompilerServices;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators.Decoding;

/// <summary>
/// The exact decoder of units that are independent given the stimulus and a state of the whole population, which each
/// trial draws anew. The states are found by expectation-maximisation.
/// </summary>
internal sealed class HiddenStates : IDecoder
{
    // Ten gain about 0.01 bit more, where there is most to gain.
    private const int Count = 6;

    // States that are there have begun to show by the first of these.
    private const int IterationsOnTrial = 6,
        Iterations = 24;

    private const int BinsPerChunk = 64;

    private readonly Trials trials;
    private readonly RowDecoder[] decoders;

    // Only while fitting, since their counts are as large as the decoders.
    private StateRates[] states;

    private HiddenStates(Trials trials, Templates templates, NoiseStructure noise, int seed)
    {
        this.trials = trials;
        var regressors = new StateRegressors(templates);

        // They start spread along the strongest shared noise, and scattered at random.
        states =
        [
            .. Enumerable
                .Range(0, Count)
                .Select(k => new StateRates(regressors, noise, 2.0 * k / (Count - 1) - 1, new(seed, k))),
        ];
        decoders = Array.ConvertAll(states, state => new RowDecoder(state.Rows));
    }

    /// <summary>Null if states do not make the held-out responses more likely than independent units do.</summary>
    public static HiddenStates? Fit(
        Trials trials,
        Templates templates,
        NoiseStructure noise,
        int seed,
        Func<int, bool> heldOut,
        Workers workers
    )
    {
        var model = new HiddenStates(trials, templates, noise, seed);
        for (var iteration = 0; iteration < Iterations; iteration++)
        {
            var chunks = workers.Map((trials.Bins + BinsPerChunk - 1) / BinsPerChunk, chunk =>
                model.Assign(chunk * BinsPerChunk, Math.Min(trials.Bins, (chunk + 1) * BinsPerChunk), heldOut)
            );
            if (iteration == IterationsOnTrial && chunks.Sum() <= templates.LogLikelihood(trials, heldOut))
            {
                return null;
            }

            var total = model.states.Sum(state => state.Trials);
            workers.For(Count, k => model.states[k].Refit(model.states[k].Trials / total));
        }

        model.states = [];
        return model;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization), SkipLocalsInit]
    public void LogOdds(Response fired, Span<float> row)
    {
        Span<float> ofStates = stackalloc float[Count * row.Length];
        for (var k = 0; k < Count; k++)
        {
            decoders[k].LogOdds(fired, ofStates.Slice(k * row.Length, row.Length));
        }

        Span<Vector<float>> all = FloatRows.Vectors(ofStates),
            target = FloatRows.Vectors(row);
        for (var v = 0; v < target.Length; v++)
        {
            Vector<float> top = all[v],
                sum = default;
            for (var at = v + target.Length; at < all.Length; at += target.Length)
            {
                top = Vector.Max(top, all[at]);
            }

            for (var at = v; at < all.Length; at += target.Length)
            {
                sum += VectorFunctions.Exp(Vector.MaxNative(all[at] - top, new(Scoring.LowestLogOdds)));
            }

            target[v] = top + VectorFunctions.Log(sum);
        }
    }

    /// <summary>
    /// Shares each training trial of these bins out among the states, and returns the log-likelihood of the others.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Assign(int start, int end, Func<int, bool> heldOut)
    {
        // [unit][state] for one bin. The last row stands for the trial itself.
        var units = trials.Units;
        FloatRows column = new(units + 1, Count),
            sums = new(units + 1, Count);
        var ofTrial = new RowDecoder(column);
        Span<float> odds = stackalloc float[column.Stride];
        var likelihood = 0.0;
        for (var bin = start; bin < end; bin++)
        {
            for (var k = 0; k < Count; k++)
            {
                column.CopyColumn(k, states[k].Rows, bin);
            }

            sums.All.Clear();
            for (var repeat = 0; repeat < trials.Repeats(bin); repeat++)
            {
                var fired = trials[trials.Index(bin, repeat)];
                ofTrial.LogOdds(fired, odds, []);
                var top = odds[0];
                for (var k = 1; k < Count; k++)
                {
                    top = Math.Max(top, odds[k]);
                }

                var total = Scoring.Exponentiate(odds, Count);
                if (heldOut(repeat))
                {
                    likelihood += top + MathF.Log(total);
                    continue;
                }

                FloatRows.Scale(odds, 1 / total);
                FloatRows.AddScaled(sums[units], 1, odds);
                sums.AddToRows(odds, fired.Sizes, fired.Units);
            }

            for (var k = 0; k < Count; k++)
            {
                states[k].Counts.CopyColumn(bin, sums, k);
            }
        }

        return likelihood;
    }
}
