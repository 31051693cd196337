using static System.FormattableString;

namespace NoiseSynergy.Estimators.Resummed;

/// <summary>No entropy can be negative, or exceed that of the same units taken as independent.</summary>
internal static class EntropyBounds
{
    // Independent units sit exactly on the upper bound, so sampling noise alone carries an estimate a little way past
    // it.
    private const double Margin = 0.02;

    /// <summary>A sentence naming the first bound that the corrected estimate breaks, or null.</summary>
    public static string? Broken(Entropies entropies, PointEstimate corrected)
    {
        var (total, upper) = (entropies.Total.Resummed, entropies.Total.Zeroth);
        var margin = Margin * upper;
        return Broken("total", total, upper, margin)
            ?? Broken("conditionally independent", entropies.Independent.Resummed, upper, margin)
            ?? Broken("noise", total - corrected.Information, entropies.Noise.Zeroth, margin);
    }

    private static string? Broken(string name, double entropy, double upper, double margin)
    {
        string Sentence(string where) =>
            "Correlations are too strong for the expansion: "
            + Invariant($"it puts the {name} entropy at {entropy * PointEstimate.BitsPerNat:0.###} bits per bin, ")
            + $"{where}.";

        if (entropy > upper + margin)
        {
            return Sentence(Invariant($"above its upper bound of {upper * PointEstimate.BitsPerNat:0.###}"));
        }

        return entropy < -margin ? Sentence("below zero") : null;
    }
}
