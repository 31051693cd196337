namespace NoiseSynergy.Estimators;

/// <summary>One method's answer in nats per bin, before it has an interval. NaN where the method has none.</summary>
internal readonly record struct PointEstimate(double Information, double NoiseSynergy)
{
    public const double BitsPerNat = 1.4426950408889634;

    public bool IsFinite => double.IsFinite(Information) && double.IsFinite(NoiseSynergy);
}
