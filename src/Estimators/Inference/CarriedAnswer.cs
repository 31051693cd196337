using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Estimators.Decoding;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators.Inference;

/// <summary>
/// An answer for more repeats than the decoder was fitted to. The fit is at an optimum, so to first order a new repeat
/// moves the values only through its own scores. The intervals keep the fit's widths, as its biases remain.
/// </summary>
/// <param name="fitted">With all its intervals.</param>
/// <param name="findings">What its answer was made from.</param>
/// <param name="order">That of the stimuli in its responses.</param>
/// <param name="intervals">Whether they are to be shown.</param>
internal sealed class CarriedAnswer(Estimate fitted, DecoderFindings findings, IReadOnlyList<int> order, bool intervals)
{
    // Of a half-width. Responses that move a value further have changed, and a new fit would adapt to them.
    private const double MostMove = 0.5;

    /// <inheritdoc cref="CarryOn"/>
    public Estimate? To(Estimate later, AddedRepeats repeats, Workers workers)
    {
        if (!later.Duplicates.SequenceEqual(fitted.Duplicates))
        {
            return null;
        }

        Responses AsDecoded(Raster[] stimuli) =>
            DecoderEstimator.AsDecoded(
                MethodInput.Without(fitted.Duplicates, new(order.Select(s => stimuli[s]))),
                findings.DecodedUnits
            );
        var share = (double)repeats.Fitted / (repeats.Fitted + repeats.Added);
        var (real, shuffled) = findings.Unseen!.Change(AsDecoded(repeats.Before), AsDecoded(repeats.After), workers);
        var (information, synergy) = (share * real, share * (real - shuffled));
        static bool IsSmall(double nats, Measurement of) =>
            Math.Abs(nats) * PointEstimate.BitsPerNat <= MostMove * of.HalfWidth;
        if (!IsSmall(information, fitted.Decoder!.Information) || !IsSmall(synergy, fitted.Decoder.NoiseSynergy))
        {
            return null;
        }

        var moved = findings with
        {
            Information = findings.Information with { Mean = findings.Information.Mean + information },
            Synergy = findings.Synergy with { Mean = findings.Synergy.Mean + synergy },
            Floor = findings.Floor + Math.Min(0, information),
        };
        var estimate = later with
        {
            Decoder = DecoderIntervals.Of(moved, later.Bins),
            Resummed = later.Resummed is var (value, ofSynergy)
                ? new(AsWide(value, fitted.Resummed?.Information), AsWide(ofSynergy, fitted.Resummed?.NoiseSynergy))
                : null,
        };
        if (later.Verdict == Verdict.Unchecked)
        {
            estimate = VerdictRules.Judged(estimate, faults: null, findings.HasCounts);
        }

        estimate = AnswerRules.Answered(estimate, moved);
        estimate = estimate with { Answer = estimate.Answer! with { CarriedTrials = repeats.Added } };
        return intervals ? estimate : Estimator.WithoutIntervals(estimate);
    }

    private static Measurement AsWide(Measurement own, Measurement? earlier) =>
        new(own.Value, own.Value - earlier?.HalfWidth, own.Value + earlier?.HalfWidth);
}
