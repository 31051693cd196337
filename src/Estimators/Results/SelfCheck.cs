namespace NoiseSynergy.Estimators;

/// <summary>How the estimator fares on a twin of the data. It is explained in estimate.proto.</summary>
internal sealed record SelfCheck(bool Passed, string Summary)
{
    public int Repeats { get; init; }

    public int Draws { get; init; }

    public TwinValue? Information { get; init; }

    public TwinValue? NoiseSynergy { get; init; }

    public IReadOnlyList<Resemblance> Resemblance { get; init; } = [];
}

/// <summary>In bits per bin.</summary>
/// <param name="Truth">The twin's own.</param>
/// <param name="Error">The mean of the answers for its draws, less that.</param>
/// <param name="Covered">How many of their intervals contain it.</param>
internal sealed record TwinValue(double Truth, double Error, int Covered);

/// <summary>One kind of structure, in bits per bin.</summary>
/// <param name="Name">What it is.</param>
/// <param name="OfData">How much the data has.</param>
/// <param name="Missed">How much of that the twin lacks, or has wrong.</param>
/// <param name="Alike">That is little, or may be chance.</param>
internal sealed record Resemblance(string Name, double OfData, double Missed, bool Alike);
