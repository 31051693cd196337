using System.Numerics;
using System.Runtime.CompilerServices;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators.Decoding;

/// <summary>
/// The log-odds of the first of several decoders, plus a share of what each further one changes from the one before.
/// The shares are those that score best on held-out trials, so a decoder that learnt only noise gets none.
/// </summary>
internal sealed class PooledDecoder : IDecoder
{
    // So many fix a share to a few per cent.
    private const int MostTrials = 16_384;

    // Newton's steps take twice as many trials each time, and at least this many.
    private const int Steps = 6,
        FewestTrials = 512,
        TrialsPerChunk = 128;

    // Far from the best shares, a whole step can overshoot.
    private const double LongestStep = 0.5;

    private readonly IReadOnlyList<IDecoder> members;
    private readonly double[] shares;

    // The members again, with their weights in the pool. Those that are rows are summed beforehand.
    private readonly RowDecoder ofRows;
    private readonly (IDecoder Decoder, float Weight)[] others;

    /// <param name="members">From the plainest on. The second must have learnt its overall confidence.</param>
    /// <param name="trials">Of which the members have not seen some.</param>
    /// <param name="heldOut">Which repeats those are. Every bin must have one.</param>
    /// <param name="workers">Where to fit.</param>
    public PooledDecoder(IReadOnlyList<IDecoder> members, Trials trials, Func<int, bool> heldOut, Workers workers)
    {
        this.members = members;
        shares = [.. members.Select((_, m) => m < 2 ? 1 : 0.5)];
        var (sample, weights) = Sample(trials, heldOut);
        for (var step = 1; step <= Steps; step++)
        {
            var used = Math.Min(sample.Length, Math.Max(FewestTrials, sample.Length >> (Steps - step)));
            var taken = sample[..used];
            trials.Alike.Sort(taken);
            var chunks = workers.Map((used + TrialsPerChunk - 1) / TrialsPerChunk, chunk =>
                Derivatives(
                    trials,
                    taken.AsSpan()[(chunk * TrialsPerChunk)..Math.Min(used, (chunk + 1) * TrialsPerChunk)],
                    weights
                )
            );
            Step(chunks);
        }

        var weighted = members
            .Select((member, m) => (Decoder: member, Weight: (float)(shares[m] - shares.ElementAtOrDefault(m + 1))))
            .ToLookup(part => part.Decoder is RowDecoder);
        ofRows = RowDecoder.Sum(
            [.. weighted[true].Select(part => ((RowDecoder)part.Decoder, part.Weight))],
            trials.Units
        );
        others = [.. weighted[false]];
    }

    /// <summary>
    /// Each score of trials whose units are independent. For 0 or 1 that decoder is exact. Counts are only roughly
    /// Poisson, so its confidence is fitted.
    /// </summary>
    public static float[] ScoresOfIndependent(IDecoder plain, Trials trials, Workers workers) =>
        (trials.Law.IsPoisson ? new PooledDecoder([plain], trials, _ => true, workers) : plain).Scores(trials, workers);

    public IReadOnlyList<double> Shares => shares;

    [MethodImpl(MethodImplOptions.AggressiveOptimization), SkipLocalsInit]
    public void LogOdds(Response fired, Span<float> row)
    {
        Span<float> ofMember = stackalloc float[row.Length];
        ofRows.LogOdds(fired, row);
        foreach (var (member, weight) in others)
        {
            member.LogOdds(fired, ofMember);
            FloatRows.AddScaled(row, weight, ofMember);
        }
    }

    // Weights make every bin count equally.
    private static ((int Bin, int Trial)[] Trials, float[] Weights) Sample(Trials trials, Func<int, bool> heldOut)
    {
        int[][] repeats =
        [
            .. Enumerable
                .Range(0, trials.Bins)
                .Select(bin => Enumerable.Range(0, trials.Repeats(bin)).Where(heldOut).ToArray()),
        ];
        var usual = (float)repeats.Average(ofBin => ofBin.Length);
        (int, int)[] all =
        [
            .. repeats.SelectMany((ofBin, bin) => ofBin.Select(repeat => (bin, trials.Index(bin, repeat)))),
        ];
        return (
            [.. new SplitMix(all.Length).Permutation(all.Length).Take(MostTrials).Select(i => all[i])],
            Array.ConvertAll(repeats, ofBin => usual / ofBin.Length)
        );
    }

    // Each share has a standard normal prior, about one for the first and zero for the others.
    private void Step((double[] Slope, double[] Curvature)[] chunks)
    {
        double[] slope =
        [
            .. shares.Select((share, m) => (m == 0 ? 1 : 0) - share + chunks.Sum(chunk => chunk.Slope[m])),
        ];
        double[] curvature = [.. chunks[0].Curvature.Select((_, at) => chunks.Sum(chunk => chunk.Curvature[at]))];
        for (var m = 0; m < shares.Length; m++)
        {
            curvature[GaussianBelief.At(m, m)] += 1;
        }

        var step = new GaussianBelief(shares.Length);
        step.Solve(curvature, slope, new double[curvature.Length]);
        var longest = shares.Length == 1 ? LongestStep * shares[0] : LongestStep;
        var taken = longest / Math.Max(longest, step.Mean.Max(Math.Abs));
        for (var m = 0; m < shares.Length; m++)
        {
            shares[m] += taken * step.Mean[m];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double[] Slope, double[] Curvature) Derivatives(
        Trials trials,
        ReadOnlySpan<(int Bin, int Trial)> chunk,
        float[] weights
    )
    {
        var count = shares.Length;
        var (slope, curvature) = (new double[count], new double[GaussianBelief.At(count, 0)]);
        var changes = new FloatRows(count, trials.Bins);
        float[] odds = new float[changes.Stride],
            weighted = new float[changes.Stride],
            shown = new float[count],
            current = Array.ConvertAll(shares, share => (float)share);
        while (!chunk.IsEmpty)
        {
            var alike = trials.Alike.Take(ref chunk);
            for (var m = 0; m < count; m++)
            {
                members[m].LogOdds(trials[alike[0].Trial], changes[m]);
            }

            for (var m = count - 1; m > 0; m--)
            {
                FloatRows.AddScaled(changes[m], -1, changes[m - 1]);
            }

            Array.Clear(odds);
            changes.AddRows(odds, current);
            FloatRows.Scale(odds, 1 / Scoring.Exponentiate(odds, trials.Bins));

            // A trial that only the doubt explains says nothing about the shares.
            var counted = 0f;
            Array.Clear(shown);
            foreach (var (bin, _) in alike)
            {
                var weight = weights[bin] * odds[bin] / (odds[bin] + Scoring.Doubt / trials.Bins);
                counted += weight;
                for (var m = 0; m < count; m++)
                {
                    shown[m] += weight * changes[m][bin];
                }
            }

            for (var a = 0; a < count; a++)
            {
                var mean = new Vector<float>(FloatRows.Dot(odds, changes[a]));
                var change = FloatRows.Vectors(changes[a]);
                for (var v = 0; v < change.Length; v++)
                {
                    FloatRows.Vectors(weighted)[v] = FloatRows.Vectors(odds)[v] * (change[v] -= mean);
                }

                slope[a] += shown[a] - counted * mean[0];
                for (var b = 0; b <= a; b++)
                {
                    curvature[GaussianBelief.At(a, b)] += counted * FloatRows.Dot(weighted, changes[b]);
                }
            }
        }

        return (slope, curvature);
    }
}
