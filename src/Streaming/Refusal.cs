namespace NoiseSynergy.Streaming;

/// <summary>Why a request was refused.</summary>
internal enum Refusal
{
    Invalid,
    NotFound,
    AlreadyExists,
    WrongState,
    OverLimit,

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
    public static RefusedException Invalid(FormattableString message) => As(Refusal.Invalid, message);

    public static RefusedException OverLimit(FormattableString message) => As(Refusal.OverLimit, message);

    public static RefusedException As(Refusal refusal, FormattableString message) => new(refusal, FormattableString.Invariant(message));
}
