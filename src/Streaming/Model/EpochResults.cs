using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Inference;

namespace NoiseSynergy.Streaming.Model;

/// <summary>One population in one epoch. This and the types below are explained in epochs.proto.</summary>
internal sealed record EpochEstimate(string Name, PopulationEstimate Of, double Rate)
{
    public int FirstRepeat { get; init; }

    public int LastRepeat { get; init; }

    public IReadOnlyList<Discrimination> Discriminations { get; init; } = [];
}

internal sealed record Comparison(string Population, string From, string To, string Summary)
{
    public int Repeats { get; init; }

    public Measurement? Information { get; init; }

    public Measurement? NoiseSynergy { get; init; }

    public Measurement? Rate { get; init; }

    public MethodEstimate? Anytime { get; init; }

    /// <summary>The sentence while the experiment runs, if that can differ.</summary>
    public string? AnytimeSummary { get; init; }

    public Forecast? Forecast { get; init; }

    /// <summary>An estimate of the earlier side, whose information a precision is a share of.</summary>
    internal PopulationEstimate? Earlier { get; init; }

    public MethodEstimate? RateMatched { get; init; }

    public IReadOnlyList<Discrimination> Discriminations { get; init; } = [];
}

/// <summary>In seconds.</summary>
internal sealed record Timing(string Stimulus, IReadOnlyList<int> Repeats, double[] Shifts, double[] TakenOut)
{
    public double Error { get; init; }

    public double Jitter { get; init; }

    public double Creep { get; init; }
}
