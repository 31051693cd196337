using NoiseSynergy.Estimators;

namespace NoiseSynergy.Streaming.Setup;

/// <summary>A named group of units.</summary>
internal sealed record Population(string Name, IReadOnlyList<string> Units);

/// <summary>Choices about the analysis. The fields are explained in experiment.proto, whose names the errors use.</summary>
internal sealed record Analysis
{
    public Duration BinWidth { get; init; } = Duration.FromSeconds(0.02);

    public IReadOnlyList<string> Units { get; init; } = [];

    public IReadOnlyList<Population> Populations { get; init; } = [];

    public double? Shrinkage { get; init; }

    public EstimatorOptions ToEstimatorOptions() => new() { Shrinkage = Shrinkage };

    public void Validate(ExperimentConfig config)
    {
        ValidateBins(config);
        if (Shrinkage is not (null or (>= 0 and <= 1)))
        {
            throw Refuse.Invalid($"analysis.shrinkage is {Shrinkage}, but must be from 0 to 1.");
        }

        if (Populations.Count > Limits.Populations)
        {
            throw Refuse.OverLimit($"analysis.populations has {Populations.Count} entries, and the limit is {Limits.Populations}. Remove some.");
        }

        ValidateUnits(Units, "analysis.units");
        Names.CheckDistinct(Populations.Select(population => population.Name), "analysis.populations.name");
        foreach (var population in Populations)
        {
            ValidateUnits(population.Units, $"analysis.populations.units of '{population.Name}'");
            if (population.Units.Count == 0)
            {
                throw Refuse.Invalid($"analysis.populations.units of '{population.Name}' is empty. Name at least one unit.");
            }
        }
    }

    private static void ValidateUnits(IReadOnlyList<string> units, string field)
    {
        if (units.Count > Limits.Units)
        {
            throw Refuse.OverLimit($"{field} has {units.Count} entries, and the limit is {Limits.Units}.");
        }

        foreach (var unit in units)
        {
            Names.Check(unit, $"A name in {field}");
        }
    }

    private void ValidateBins(ExperimentConfig config)
    {
        if (BinWidth.Nanoseconds <= 0 || BinWidth.Seconds * config.ClockRate < 0.999)
        {
            throw Refuse.Invalid($"analysis.bin_width is {BinWidth}, but must be at least one tick of the clock. 10ms to 20ms is usual.");
        }

        if (config.Stimuli.FirstOrDefault(stimulus => stimulus.Duration.Nanoseconds < BinWidth.Nanoseconds) is { } brief)
        {
            throw Refuse.Invalid($"config.stimuli.duration of '{brief.Name}' is {brief.Duration}, which is shorter than analysis.bin_width ({BinWidth}). A stimulus needs at least one whole bin.");
        }

        var bins = config.Stimuli.Sum(stimulus => stimulus.Duration.Nanoseconds / BinWidth.Nanoseconds);
        if (bins > Limits.Bins)
        {
            throw Refuse.OverLimit($"analysis.bin_width of {BinWidth} cuts the stimuli into {bins} bins, and the limit is {Limits.Bins}. Use wider bins or shorter durations.");
        }
    }
}
