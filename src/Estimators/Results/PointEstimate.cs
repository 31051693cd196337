namespace NoiseSynergy.Estimators;

/// <summary>One method's answer in nats per bin, before it has an interval. NaN where the method has none.</summary>
internal readonly record struct PointEstimate(double Information, double NoiseSynergy)
{
    public const double BitsPerNat = 1.4426950408889634;

    public static PointEstimate None { get; } = new(double.NaN, double.NaN);

    public bool IsFinite => double.IsFinite(Information) && double.IsFinite(NoiseSynergy);

    public MethodEstimate InBits() => new(new(Information * BitsPerNat), new(NoiseSynergy * BitsPerNat));
}
