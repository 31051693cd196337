namespace NoiseSynergy.Estimators.Decoding;

/// <summary>
/// What the decoders found, in nats per bin, and the figures that say how far to trust it. None of it depends on a
/// fitted coefficient.
/// </summary>
/// <param name="Information">The score on the real responses.</param>
/// <param name="Synergy">That, less the score on responses shuffled within each bin.</param>
internal sealed record DecoderFindings(Sampled Information, Sampled Synergy)
{
    /// <summary>Those that vary.</summary>
    public int Units { get; init; }

    public bool HasCounts { get; init; }

    /// <summary>The stimulus values that were decoded. They are a sample if there are very many.</summary>
    public int Bins { get; init; }

    /// <summary>The harmonic mean over bins, which is what biases go by.</summary>
    public double Repeats { get; init; }

    /// <summary>The score on held-out repeats, less its own error and what the weights fitted to them gain.</summary>
    public double Floor { get; init; }

    /// <summary>The sum of what each unit carries alone.</summary>
    public double SingleUnits { get; init; }

    /// <summary>How much higher the information without correlations comes out from half of the repeats.</summary>
    public double ExcessOfHalves { get; init; }

    /// <summary>In effect, how many numbers the rates were fitted with, for each trial.</summary>
    public double ParametersPerTrial { get; init; }

    /// <summary>How much higher that information would be if all bins shared one prior for their rates.</summary>
    public double PriorEffect { get; init; }

    /// <summary>What learning adds where there are no correlations, by fitting the draw closer to the data.</summary>
    public double Optimism { get; init; }

    /// <inheritdoc cref="NoiseModel.Dependence"/>
    public double Dependence { get; init; }

    /// <summary>What allowing for correlations adds to the score on the real responses.</summary>
    public double Learnt { get; init; }

    /// <summary>How much more it adds on the repeats that it was learnt from than on others.</summary>
    public double Overfit { get; init; }

    /// <summary>The most that the stimulus values which were not decoded could add to the information.</summary>
    public double Undecoded { get; init; }

    /// <summary>The part of the synergy that neighbouring repeats share. Null if it was not measured.</summary>
    public Sampled? Slow { get; init; }
}
