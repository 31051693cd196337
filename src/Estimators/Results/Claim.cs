namespace NoiseSynergy.Estimators;

/// <summary>What an answer shows. The first that applies is made.</summary>
internal enum Claim
{
    /// <summary>The intervals cannot be trusted yet.</summary>
    TooFewRepeats,

    /// <summary>None shows, so correlations have none to add to or to cost.</summary>
    NoInformation,

    /// <summary>There is nothing to be correlated with.</summary>
    OneUnit,

    /// <summary>The synergy's interval lies above zero.</summary>
    Help,

    /// <summary>It lies below zero.</summary>
    Hurt,

    /// <summary>It holds zero, and nothing that would matter.</summary>
    Negligible,

    /// <summary>It holds zero, and effects that would matter.</summary>
    Undecided,
}
