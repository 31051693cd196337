namespace NoiseSynergy.Estimators;

/// <summary>
/// One way to estimate information. A method that measures information and noise synergy gets intervals, a trend, a row
/// in tables and columns in exports. One that only adds terms of its own leaves the measuring members as they are.
/// </summary>
internal interface IMethod
{
    /// <summary>Asks for the method. Its name in options, messages and exports is this member's.</summary>
    Methods Flag { get; }

    /// <summary>Whether it has <see cref="Measure"/>, <see cref="Read"/> and <see cref="Write"/>.</summary>
    bool MeasuresSynergy => false;

    /// <summary>
    /// If not, it has no <see cref="Measure"/>, and writes its values and own intervals in <see cref="AddTerms"/>.
    /// </summary>
    bool UsesSplitHalves => true;

    /// <summary>
    /// Whether split halves count the variance from pairs of repeats twice. They do if coefficients are shared by all
    /// bins. Terms taken bin by bin scatter with their few smallest counts instead.
    /// </summary>
    bool HalvesCountPairsTwice => false;

    /// <summary>A sentence for the methods section of a report.</summary>
    string Describe(EstimatorOptions options);

    /// <summary>Runs on all repeats, and again on each half of them.</summary>
    PointEstimate Measure(MethodInput input) => PointEstimate.None;

    /// <summary>The method's property of an estimate.</summary>
    MethodEstimate? Read(Estimate estimate) => null;

    /// <summary>Sets that property.</summary>
    Estimate Write(Estimate estimate, MethodEstimate? values) => estimate;

    /// <summary>Adds whatever has no interval. Runs once, on all repeats.</summary>
    Estimate AddTerms(Estimate estimate, MethodInput input) => estimate;
}
