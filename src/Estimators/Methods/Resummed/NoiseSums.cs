namespace NoiseSynergy.Estimators.Resummed;

/// <summary>Every term of the noise entropy but the Gaussian one, summed over bins, in nats.</summary>
internal struct NoiseSums
{
    public double Zeroth;
    public double LowBiasZeroth;
    public double SecondOrder;
    public double Pairs;
    public double LowBiasPairs;
    public double DoubleCounted;

    /// <summary>The mean of <see cref="LowBiasPairs"/> − <see cref="DoubleCounted"/> over all shuffles.</summary>
    public double WhenShuffled;

    public void Add(in NoiseSums other)
    {
        Zeroth += other.Zeroth;
        LowBiasZeroth += other.LowBiasZeroth;
        SecondOrder += other.SecondOrder;
        Pairs += other.Pairs;
        LowBiasPairs += other.LowBiasPairs;
        DoubleCounted += other.DoubleCounted;
        WhenShuffled += other.WhenShuffled;
    }
}
