namespace NoiseSynergy.Estimators.Decoding;

/// <summary>What the decoders found, in nats per bin, and the figures that say how far to trust it.</summary>
/// <param name="Information">From the real responses.</param>
/// <param name="Synergy">That, less the same from responses shuffled within each bin.</param>
internal sealed record DecoderFindings(Sampled Information, Sampled Synergy)
{
    public required int Units { get; init; }

    /// <summary>The stimulus values that were decoded. They are a sample if there are very many.</summary>
    public required int Bins { get; init; }

    /// <summary>The harmonic mean over bins, which is what biases go by.</summary>
    public required double Repeats { get; init; }

    /// <summary>The score on repeats that took no part in making the decoder, less its own error.</summary>
    public double Floor { get; init; }

    /// <summary>The sum of what each unit carries alone.</summary>
    public double SingleUnits { get; init; }

    /// <summary>How much of the information rests on the rates' prior: the best guess's score less a draw's.</summary>
    public double RateUncertainty { get; init; }

    /// <summary>How much higher the information would be if all bins shared one prior for their rates.</summary>
    public double PriorEffect { get; init; }

    /// <summary>What allowing for correlations adds to a decoder of independent units.</summary>
    public double Learnt { get; init; }

    /// <summary>How much more it adds on the repeats that it was learnt from than on others.</summary>
    public double Overfit { get; init; }

    /// <summary>What a more flexible decoder seems to add, too little to be sure of.</summary>
    public double Unproven { get; init; }

    /// <summary>
    /// What was taken off the shuffled information, since shared noise leaves a trace in mean responses.
    /// </summary>
    public double NoiseTrace { get; init; }

    /// <summary>The most that the stimulus values which were not decoded could add to the information.</summary>
    public double Undecoded { get; init; }
}
