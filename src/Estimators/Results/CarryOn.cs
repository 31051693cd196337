using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators;

/// <summary>Gives a later estimate an earlier answer, moved by the repeats between. Null if it cannot.</summary>
/// <param name="later">Of all repeats, without the decoder.</param>
/// <param name="repeats">What has been added.</param>
/// <param name="workers">Where to score.</param>
internal delegate Estimate? CarryOn(Estimate later, AddedRepeats repeats, Workers workers);

/// <summary>The repeats that came after a decoder was fitted, beside others that it has not seen.</summary>
/// <param name="Before">Equally many unseen repeats of each stimulus.</param>
/// <param name="After">The same, with the added repeats in place of the first.</param>
/// <param name="Fitted">The trials that there were.</param>
/// <param name="Added">The trials that have come since.</param>
internal sealed record AddedRepeats(Raster[] Before, Raster[] After, int Fitted, int Added);
