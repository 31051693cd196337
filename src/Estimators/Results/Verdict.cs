namespace NoiseSynergy.Estimators;

/// <summary>Whether the resummed estimate can be believed.</summary>
public enum Verdict
{
    /// <summary>It breaks no bound, but has not been compared with the decoder's.</summary>
    Unchecked = 0,

    /// <summary>There is too little data to say.</summary>
    TooFewRepeats = 1,

    /// <summary>The expansion fails on this data. The resummed values are not an answer.</summary>
    OutOfRange = 2,

    /// <summary>It breaks no bound and agrees with the decoder's.</summary>
    Holds = 3,
}
