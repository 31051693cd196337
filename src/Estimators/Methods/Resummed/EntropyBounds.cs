using static System.FormattableString;

namespace NoiseSynergy.Estimators.Resummed;

/// <summary>No entropy can be negative, or exceed that of the same units taken as independent.</summary>
internal static class EntropyBounds
{
    // Independent units sit exactly on the upper bound, so sampling noise alone carries an estimate a little way past
    // it.
    private const double Margin = 0.02;

    /// <summary>A sentence naming the first bound that the corrected estimate breaks, or null.</summary>
    public static string? Broken(Entropies entropies, PointEstimate corrected) =>
        Broken("total", entropies.Total.Resummed, entropies.Total.Zeroth, entropies.Total.Zeroth)
        ?? Broken(
            "conditionally independent",
            entropies.Independent.Resummed,
            entropies.Total.Zeroth,
            entropies.Total.Zeroth
        )
        ?? Broken(
            "noise",
            entropies.Total.Resummed - corrected.Information,
            entropies.Noise.Zeroth,
            entropies.Total.Zeroth
        );

    private static string? Broken(string name, double entropy, double upper, double scale)
    {
        const string Cause = "Correlations are too strong for the expansion";
        var bits = entropy * PointEstimate.BitsPerNat;
        return entropy > upper + Margin * scale
                ? Invariant($"{Cause}: it puts the {name} entropy at {bits:0.###} bits per bin, above its ")
                    + Invariant($"upper bound of {upper * PointEstimate.BitsPerNat:0.###}.")
            : entropy < -Margin * scale
                ? Invariant($"{Cause}: it puts the {name} entropy at {bits:0.###} bits per bin, below zero.")
            : null;
    }
}
