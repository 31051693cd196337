namespace NoiseSynergy.Streaming.Model;

/// <summary>How a result stands to the data and the settings beside it, from best to worst.</summary>
internal enum ResultStatus
{
    Current,
    CarriedOn,
    Outdated,

    /// <summary>Of earlier settings. Only the page shows it, greyed, and to all others it is still computing.</summary>
    Superseded,
    Computing,
    Failed,
}

internal static class ResultStatuses
{
    /// <summary>As the exports give it.</summary>
    public static string Name(this ResultStatus status) =>
        status switch
        {
            ResultStatus.Current => "current",
            ResultStatus.CarriedOn => "carried_on",
            ResultStatus.Outdated => "outdated",
            ResultStatus.Failed => "failed",
            _ => "computing",
        };
}
