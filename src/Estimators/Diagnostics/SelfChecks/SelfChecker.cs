using MathNet.Numerics.Statistics;
using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Estimators.Decoding;
using NoiseSynergy.Estimators.Inference;
using NoiseSynergy.Estimators.Numerics;
using static System.FormattableString;

namespace NoiseSynergy.Estimators.Diagnostics;

/// <summary>
/// Runs the estimator on draws from a twin of the data, whose truth is known. A twin that lacks the data's structure
/// proves little, so that fails the check too.
/// </summary>
internal static class SelfChecker
{
    // A 95% interval misses twice in five draws in one check of 40.
    private const int Draws = 5,
        MostMisses = 1;

    // Draws that only show how far the data can be from its twin by chance, and the standard deviations beyond that.
    private const int DrawsForChance = 8;
    private const double Sigmas = 4;

    // What the twin lacks matters from this share of the data's structure on, and from this many bits.
    private const double MaterialShare = 0.5,
        MaterialBits = 0.03;

    // The same for the information that its decoder fails to find in the data.
    private const double MaterialInformation = 0.15;

    // The truth needs a table with a row for every count of every unit.
    private const int MostSpikes = 255;

    private const double Bits = PointEstimate.BitsPerNat;

    public static SelfCheck Of(Responses all, Workers workers)
    {
        if (all.Repeats < VerdictRules.FewestRepeats || all.Bins < 2 || all.Units == 0)
        {
            return new(
                false,
                Invariant($"The self-check needs {VerdictRules.FewestRepeats} repeats, a unit and two stimulus values.")
            );
        }

        var options = new EstimatorOptions { Methods = Methods.Decoder };
        var distinct = new MethodInput(all, options, workers).Responses;
        var real = DecoderEstimator.AsDecoded(distinct, DecoderEstimator.VaryingUnits(distinct), workers);
        if (real.Rasters.Any(raster => raster.AllCounts.ContainsAnyExceptInRange((ushort)0, (ushort)MostSpikes)))
        {
            return new(false, Invariant($"The self-check takes counts of up to {MostSpikes}. Use narrower bins."));
        }

        var twin = new Twin(real, workers);
        var (with, without) = twin.Truth();
        Answer[] answers =
        [
            .. Enumerable.Range(0, Draws).Select(draw => Estimator.Estimate(twin.Draw(draw), options, workers).Answer!),
        ];
        var synergy = new Sampled(with.Mean - without.Mean, with.Variance + without.Variance);
        return Judged(
            twin.Kind,
            real.Repeats,
            Compared(with, [.. answers.Select(answer => answer.Information)]),
            Compared(synergy, [.. answers.Select(answer => answer.NoiseSynergy)]),
            [Prediction(with, twin.HeldOutScore), .. Structure(real, twin, workers)]
        );
    }

    public static SelfCheck Judged(
        string kind,
        int repeats,
        TwinValue information,
        TwinValue synergy,
        Resemblance[] resemblance
    )
    {
        var covers = Math.Min(information.Covered, synergy.Covered) >= Draws - MostMisses;
        string[] unlike = [.. resemblance.Where(each => !each.Alike).Select(each => each.Name)];
        var passed = covers && unlike.Length == 0;
        static string Off(TwinValue of) => Invariant($"{of.Error:+0.000;-0.000;0.000} bit a bin");
        var summary =
            Invariant($"The self-check {(passed ? "passed" : "failed")}. On {Draws} draws of {repeats} repeats ")
            + $"from a twin of {kind}, "
            + $"the information was off by {Off(information)} and the synergy by {Off(synergy)}; "
            + Invariant($"their intervals covered the truth in {information.Covered} and {synergy.Covered}. ")
            + (
                unlike.Length == 0
                    ? "The twin resembles the data."
                    : $"The twin differs from the data in {string.Join(", and in ", unlike)}, so the answer may miss "
                        + "what those do."
            );
        return new(passed, summary)
        {
            Repeats = repeats,
            Draws = Draws,
            Information = information,
            NoiseSynergy = synergy,
            Resemblance = resemblance,
        };
    }

    // The truth is itself a mean of draws, and is given two standard errors.
    private static TwinValue Compared(Sampled truth, Measurement[] found)
    {
        var (value, slack) = (truth.Mean * Bits, 2 * Math.Sqrt(truth.Variance) * Bits + DecoderSettings.LapseRate);
        return new(
            value,
            found.Average(each => each.Value) - value,
            found.Count(each => each.Low - slack <= value && value <= each.High + slack)
        );
    }

    // Were the data from the twin, its decoder would score its information on them.
    private static Resemblance Prediction(Sampled truth, Sampled heldOut)
    {
        var missed = truth.Mean - heldOut.Mean;
        var isChance = Math.Abs(missed) < Sigmas * Math.Sqrt(truth.Variance + heldOut.Variance);
        var isSmall = Math.Abs(missed) < Math.Max(MaterialBits / Bits, MaterialInformation * truth.Mean);
        return new("decoding held-out repeats", heldOut.Mean * Bits, missed * Bits, isChance || isSmall);
    }

    private static IEnumerable<Resemblance> Structure(Responses real, Twin twin, Workers workers)
    {
        var scales = new NoiseStructure(new(real, [.. Enumerable.Repeat(1f, real.Units)]), real, workers).Scales;
        NoiseMoments Of(Responses responses) => new(responses, scales, workers);
        var (data, shuffles) = (Of(real), workers.Map(2, number => Of(real.Shuffled(number, workers))));
        NoiseMoments[] twins = [.. Enumerable.Range(0, DrawsForChance).Select(draw => Of(twin.Draw(draw)))];
        foreach (var (name, distance) in NoiseMoments.Kinds)
        {
            double FromTwins(NoiseMoments one) =>
                twins.Where(other => other != one).Average(other => distance(one, other));
            var (usual, deviation) = twins.Select(FromTwins).MeanStandardDeviation();
            var ofData =
                shuffles.Average(other => distance(data, other)) - Math.Abs(distance(shuffles[0], shuffles[1]));
            var missed = FromTwins(data) - usual;
            var alike = missed < Math.Max(Sigmas * deviation, Math.Max(MaterialBits / Bits, MaterialShare * ofData));
            yield return new(name, ofData * Bits, missed * Bits, alike);
        }
    }
}
