namespace NoiseSynergy.Streaming.Model;

/// <summary>Why a request was refused.</summary>
internal enum Refusal
{
    Invalid,
    NotFound,
    AlreadyExists,
    WrongState,
    OverLimit,

    /// <summary>It was worked out from settings that have changed since.</summary>
    Conflict,

    /// <summary>The same request may succeed later.</summary>
    Unavailable,
}

/// <summary>Bad input. The message is for the user: it names the cause and the fix.</summary>
internal sealed class RefusedException(Refusal refusal, string message) : Exception(message)
{
    public Refusal Refusal => refusal;
}

/// <summary>Makes refusals whose numbers read the same in every locale.</summary>
internal static class Refuse
{
    public static RefusedException Invalid(Sentence message) => As(Refusal.Invalid, message);

    public static RefusedException OverLimit(Sentence message) => As(Refusal.OverLimit, message);

    public static RefusedException Stopping() =>
        As(Refusal.Unavailable, $"The server is stopping, or has just put this experiment away. Try again.");

    public static RefusedException As(Refusal refusal, Sentence message) => new(refusal, message.ToString());
}
