namespace NoiseSynergy.Grpc;

/// <summary>
/// Generated messages have no nullable setters: an optional field is absent only if it is never assigned.
/// </summary>
internal static class OptionalFields
{
    public static void IfPresent<T>(this T? value, Action<T> assign)
        where T : struct
    {
        if (value is { } present)
        {
            assign(present);
        }
    }
}
