using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Estimators.Decoding;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators.Inference;

/// <summary>
/// An answer for more repeats than the decoder was fitted to. The fit is at an optimum, so to first order a new repeat
/// moves the values only through its own scores. The intervals keep the fit's widths, as its biases remain.
/// </summary>
/// <param name="fitted">With all its intervals.</param>
/// <param name="decoder">What its answer was made from.</param>
/// <param name="intervals">Whether they are to be shown.</param>
internal sealed class CarriedAnswer(Estimate fitted, DecoderEstimator decoder, bool intervals)
{
    // Of a half-width. Responses that move a value further have changed, and a new fit would adapt to them.
    private const double MostMove = 0.5;

    /// <inheritdoc cref="DecoderEstimator.Suffices"/>
    public bool Suffices(long trials) => decoder.Suffices(trials);

    /// <summary>Null if it does not suit responses with these duplicates.</summary>
    public DecoderEstimator? DecoderFor(IReadOnlyList<DuplicateUnit> duplicates) =>
        duplicates.SequenceEqual(fitted.Duplicates) ? decoder : null;

    /// <summary>Gives a later estimate this answer, moved by the repeats between. Null if it cannot.</summary>
    /// <param name="later">Of all repeats, without the decoder.</param>
    /// <param name="repeats">What has been added.</param>
    /// <param name="workers">Where to score.</param>
    public Estimate? To(Estimate later, AddedRepeats repeats, Workers workers)
    {
        if (DecoderFor(later.Duplicates) is not { Findings: var findings })
        {
            return null;
        }

        Responses AsDecoded(Raster[] stimuli) =>
            DecoderEstimator.AsDecoded(
                MethodInput.Without(fitted.Duplicates, new(decoder.Order.Select(s => stimuli[s]))),
                decoder.Units,
                workers
            );
        var share = (double)repeats.Fitted / (repeats.Fitted + repeats.Added);
        var (real, shuffled) = decoder.Fit.Unseen!.Change(
            AsDecoded(repeats.Before),
            AsDecoded(repeats.After),
            decoder.Repeats,
            workers
        );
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
            Resummed = later.Resummed is var (value, ofSynergy)
                ? new(AsWide(value, fitted.Resummed?.Information), AsWide(ofSynergy, fitted.Resummed?.NoiseSynergy))
                : null,
        };
        estimate = AnswerRules.WithDecoder(estimate, moved);
        estimate = estimate with { Answer = estimate.Answer! with { CarriedTrials = repeats.Added } };
        return intervals ? estimate : Estimator.WithoutIntervals(estimate);
    }

    private static Measurement AsWide(Measurement own, Measurement? earlier) =>
        new(own.Value, own.Value - earlier?.HalfWidth, own.Value + earlier?.HalfWidth);
}

/// <summary>The repeats that came after a decoder was fitted, beside others that it has not seen.</summary>
/// <param name="Before">Equally many unseen repeats of each stimulus.</param>
/// <param name="After">The same, with the added repeats in place of the first.</param>
/// <param name="Fitted">The trials that there were.</param>
/// <param name="Added">The trials that have come since.</param>
internal sealed record AddedRepeats(Raster[] Before, Raster[] After, int Fitted, int Added);
