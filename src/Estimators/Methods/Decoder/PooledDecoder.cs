using System.Numerics;
using System.Runtime.CompilerServices;
using NoiseSynergy.Estimators.Numerics;
using static NoiseSynergy.Estimators.Decoding.DecoderSettings;

namespace NoiseSynergy.Estimators.Decoding;

/// <summary>A decoder in a pool, with its weight there.</summary>
internal sealed record Member(IDecoder Decoder, double Weight);

/// <summary>
/// A weighted sum of several decoders' log-odds. The weights are those that score best on held-out trials, so a member
/// that learnt only noise is dropped.
/// </summary>
internal sealed class PooledDecoder : IDecoder
{
    private const int TrialsPerChunk = 128;

    // A prior this precise holds a weight where it is put.
    private const double Certain = 1e12;

    /// <param name="members">With the weights to start from. The first is a network.</param>
    /// <param name="trials">Of which the members have not seen some.</param>
    /// <param name="heldOut">Which repeats those are. Every bin must have one.</param>
    /// <param name="workers">Where to fit.</param>
    public PooledDecoder(Member[] members, Trials trials, Func<int, bool> heldOut, Workers workers)
    {
        Members = members;
        var (sample, ofBins) = Sample(trials, heldOut, workers);
        for (var step = 1; step <= PoolSteps; step++)
        {
            var taken = sample[
                ..Math.Min(sample.Length, Math.Max(FewestPoolTrials, sample.Length >> (PoolSteps - step)))
            ];
            trials.Alike.Sort(taken);
            var chunks = taken.Chunk(TrialsPerChunk).ToArray();
            Step(workers.Map(chunks.Length, i => Derivatives(Members, trials, chunks[i], ofBins)), step == PoolSteps);
        }
    }

    public Member[] Members { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization), SkipLocalsInit]
    public void LogOdds(Response fired, Span<float> row)
    {
        Span<float> ofMember = stackalloc float[row.Length];
        row.Clear();
        foreach (var (decoder, weight) in Members)
        {
            decoder.LogOdds(fired, ofMember);
            FloatRows.AddScaled(row, (float)weight, ofMember);
        }
    }

    // Weights make every bin count equally.
    private static ((int Bin, int Trial)[] Trials, float[] Weights) Sample(
        Trials trials,
        Func<int, bool> heldOut,
        Workers workers
    )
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
            [.. workers.Random(all.Length).Permutation(all.Length).Take(PoolTrials).Select(i => all[i])],
            Array.ConvertAll(repeats, ofBin => usual / ofBin.Length)
        );
    }

    // Each weight has a standard normal prior, about one for the first and zero for the others.
    private void Step((double[] Slope, double[] Curvature)[] chunks, bool prunes)
    {
        double[] weights = [.. Members.Select(member => member.Weight)],
            slope = [.. weights.Select((weight, m) => (m == 0 ? 1 : 0) - weight + chunks.Sum(chunk => chunk.Slope[m]))],
            curvature = [.. chunks[0].Curvature.Select((_, at) => chunks.Sum(chunk => chunk.Curvature[at]))];
        List<int> kept = [.. Enumerable.Range(0, weights.Length)];
        kept.ForEach(m => curvature[GaussianBelief.At(m, m)] += 1);
        var step = new GaussianBelief(weights.Length);
        step.Solve(curvature, slope, new double[curvature.Length]);

        // Only the network may count against a bin, where the others count it twice.
        double Sigmas(int m) =>
            (weights[m] + step.Mean[m]) * (m == 0 && weights[0] + step.Mean[0] < 0 ? -1 : 1) / step.Error(m);
        while (prunes && kept.Count > 1 && kept.MinBy(Sigmas) is var weakest && Sigmas(weakest) < MemberSigmas)
        {
            kept.Remove(weakest);
            curvature[GaussianBelief.At(weakest, weakest)] += Certain;
            slope[weakest] -= Certain * weights[weakest];
            step.Solve(curvature, slope, new double[curvature.Length]);
        }

        var longest = weights.Length == 1 ? LongestPoolStep * weights[0] : LongestPoolStep;
        var taken = kept.Count < weights.Length ? 1 : longest / Math.Max(longest, step.Mean.Max(Math.Abs));
        Members = [.. kept.Select(m => Members[m] with { Weight = weights[m] + taken * step.Mean[m] })];
    }

    /// <summary>Of some trials' summed scores by the weights, for weighted bins. The curvature is packed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (double[] Slope, double[] Curvature) Derivatives(
        Member[] members,
        Trials trials,
        ReadOnlySpan<(int Bin, int Trial)> chunk,
        float[] ofBins
    )
    {
        var count = members.Length;
        var (slope, curvature) = (new double[count], new double[GaussianBelief.At(count, 0)]);
        var changes = new FloatRows(count, trials.Bins);
        float[] odds = new float[changes.Stride],
            weighted = new float[changes.Stride],
            shown = new float[count],
            current = Array.ConvertAll(members, member => (float)member.Weight);
        while (!chunk.IsEmpty)
        {
            var alike = trials.Alike.Take(ref chunk);
            for (var m = 0; m < count; m++)
            {
                members[m].Decoder.LogOdds(trials[alike[0].Trial], changes[m]);
            }

            Array.Clear(odds);
            changes.AddRows(odds, current);
            FloatRows.Scale(odds, 1 / Scoring.Exponentiate(odds, trials.Bins));

            // A trial that only a lapse explains says nothing about the weights.
            var counted = 0f;
            Array.Clear(shown);
            foreach (var (bin, _) in alike)
            {
                var weight = ofBins[bin] * odds[bin] / (odds[bin] + LapseRate / trials.Bins);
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
