namespace NoiseSynergy.Estimators;

/// <summary>The ways to estimate information. Each fills the part of <see cref="Estimate"/> with its name.</summary>
[Flags]
public enum Methods
{
    /// <summary>Nothing.</summary>
    None = 0,

    /// <summary>The paper's expansion: its plug-in terms and the corrected estimate.</summary>
    Resummed = 1,

    /// <summary>
    /// The chain estimate. With <see cref="Resummed"/> it asks for a verdict, and so for the decoder too.
    /// </summary>
    Chain = 2,

    /// <summary>Histograms of whole response words, corrected and plug-in.</summary>
    Direct = 4,

    /// <summary>The paper's own bias corrections.</summary>
    Paper = 8,

    /// <summary>The small-bin expansion.</summary>
    SmallBin = 16,

    /// <summary>The decoder, which the answer and the verdict need.</summary>
    Decoder = 32,
}
