using System.Runtime.CompilerServices;
using NoiseSynergy.Estimators.Numerics;
using static NoiseSynergy.Estimators.Decoding.DecoderSettings;

namespace NoiseSynergy.Estimators.Decoding;

/// <summary>
/// What to add to a network's log-odds for the noise that it does not know: an offset for each bin, plus the response's
/// code times weights that follow the bin's features. The first numbers of the code also have a weight of their own in
/// every bin.
/// </summary>
/// <param name="Confidence">The weight of the network's own log-odds.</param>
/// <param name="Code">Of the response.</param>
/// <param name="Features">Of the bin.</param>
/// <param name="Readout">[number of the code][feature]</param>
/// <param name="Offsets">[0][bin]</param>
/// <param name="Own">[number of the code][bin]</param>
internal sealed record NoiseCorrection(
    float Confidence,
    ResponseCode Code,
    BinFeatures Features,
    FloatRows Readout,
    FloatRows Offsets,
    FloatRows Own
)
{
    /// <summary>Adds to [number of the code][bin] the weights that follow [feature][bin].</summary>
    public static void AddReadout(FloatRows rows, FloatRows readout, FloatRows features)
    {
        for (var k = 0; k < CodeSize; k++)
        {
            features.AddRows(rows[k], readout[k][..features.Rows]);
        }
    }

    /// <summary>The network, the shared part and the bins' own part, with this share of their learnt weights.</summary>
    public Member[] Members(Network network, double share)
    {
        var shared = new FloatRows(CodeSize, Own.Columns);
        AddReadout(shared, Readout, Features.Of(network));
        return
        [
            new(network, share * Confidence),
            new(new Term(Code, shared, Offsets), share),
            new(new Term(Code, Own, new(1, Own.Columns)), share),
        ];
    }

    private sealed class Term(ResponseCode code, FloatRows rows, FloatRows offsets) : IDecoder
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization), SkipLocalsInit]
        public void LogOdds(Response fired, Span<float> row)
        {
            Span<float> layers = stackalloc float[ResponseCode.Width];
            code.Forward(fired, layers);
            rows.SumRows(row, offsets[0], layers[..rows.Rows], default);
        }
    }
}
