namespace NoiseSynergy.Estimators;

/// <summary>
/// What a population's responses say about the stimulus. Values are in bits per bin, and never NaN or infinite.
/// </summary>
public sealed record Estimate
{
    /// <summary>
    /// What to report. Null with under 4 repeats, unless the decoder runs, as it does by default, and if the
    /// computation failed, which <see cref="Reason"/> then says.
    /// </summary>
    public Answer? Answer { get; init; }

    /// <summary>
    /// The part of the answer's synergy that neighbouring repeats share, such as drift. Null without an answer.
    /// </summary>
    public Measurement? SlowSynergy { get; init; }

    /// <summary>The rest of it: what the correlations within a repeat do.</summary>
    public Measurement? FastSynergy { get; init; }

    /// <summary>The units used: all that were given, less <see cref="Duplicates"/>.</summary>
    public int Units { get; init; }

    /// <summary>The number of stimulus values.</summary>
    public int Bins { get; init; }

    /// <summary>The repeats; with several stimuli, those of the one shown least often.</summary>
    public int Repeats { get; init; }

    /// <summary>
    /// The paper's formulas applied to the raw frequencies: exact functions of the data, and too biased to be the
    /// answer.
    /// </summary>
    public PlugInTerms? PlugIn { get; init; }

    /// <summary>
    /// The paper's resummed estimate, corrected for bias. Read <see cref="Verdict"/> before using it.
    /// </summary>
    public MethodEstimate? Resummed { get; init; }

    /// <summary>
    /// An independent estimate that does not assume weak correlations, but assumes couplings that do not depend on the
    /// stimulus.
    /// </summary>
    public MethodEstimate? Chain { get; init; }

    /// <summary>From histograms of whole response words, corrected for bias. Null for more than 12 units.</summary>
    public MethodEstimate? Direct { get; init; }

    /// <summary>From histograms of whole response words, uncorrected. Null for more than 12 units.</summary>
    public MethodEstimate? DirectPlugIn { get; init; }

    /// <summary>The information with the paper's own bias corrections, which suit thousands of repeats.</summary>
    public PaperEstimate? Paper { get; init; }

    /// <summary>The small-bin expansion of Panzeri et al., uncorrected.</summary>
    public SmallBinTerms? SmallBin { get; init; }

    /// <summary>From a decoder of the stimulus, which assumes neither weak nor constant correlations.</summary>
    public MethodEstimate? Decoder { get; init; }

    /// <summary>Whether <see cref="Resummed"/> can be believed.</summary>
    public Verdict Verdict { get; init; }

    /// <summary>A sentence that explains the verdict, or why a value is missing.</summary>
    public string Reason { get; init; } = "";

    /// <summary>Units that were left out because they fire exactly like an earlier one.</summary>
    public IReadOnlyList<DuplicateUnit> Duplicates { get; init; } = [];
}

/// <summary>One method's information and noise synergy.</summary>
/// <param name="Information">The mutual information between stimulus and response.</param>
/// <param name="NoiseSynergy">
/// The information less what it would be without noise correlations. Positive if they help.
/// </param>
public sealed record MethodEstimate(Measurement Information, Measurement NoiseSynergy);

/// <summary>
/// A value and, if one was computed, its 95% interval, which covers sampling noise. Only the answer's and the decoder's
/// allow for bias too.
/// </summary>
/// <param name="Value">The estimate.</param>
/// <param name="Low">The lower end of the interval.</param>
/// <param name="High">The upper end of the interval.</param>
public sealed record Measurement(double Value, double? Low = null, double? High = null)
{
    internal double? HalfWidth => (High - Low) / 2;

    internal bool ExcludesZero => Low > 0 || High < 0;

    internal Measurement Bare() => new(Value);

    internal Measurement WithZero() => new(Value, Low > 0 ? 0 : Low, High < 0 ? 0 : High);
}

/// <summary>Two units, by index, that fired in exactly the same bins and repeats.</summary>
/// <param name="Kept">The unit that was used.</param>
/// <param name="LeftOut">Its copy.</param>
public sealed record DuplicateUnit(int Kept, int LeftOut);
