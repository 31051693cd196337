using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Diagnostics;
using NoiseSynergy.Estimators.Inference;
using NoiseSynergy.Estimators.Numerics;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Evaluation.Details;

/// <summary>The paper's figures for one population and stimulus. The fields are explained in details.proto.</summary>
internal sealed record PopulationDetails(Selection Selection, IReadOnlyList<UnitSummary> Units)
{
    /// <summary>It is no result, and so not for <see cref="Soundness"/> to look into.</summary>
    internal Selection Selection { get; } = Selection;

    public PairStatistics? Pairs { get; init; }

    public IReadOnlyList<DistanceBand> Distance { get; init; } = [];

    public IReadOnlyList<GroupEstimate> Groups { get; init; } = [];

    public IReadOnlyList<UnitHistory> History { get; init; } = [];

    public IReadOnlyList<SaturationCurve> Saturation { get; init; } = [];

    public IReadOnlyList<GroupBreakdown> Breakdown { get; init; } = [];

    /// <summary>Why a section that was asked for is empty.</summary>
    public IReadOnlyList<Warning> Warnings { get; init; } = [];
}

/// <summary>The details that a request asks for.</summary>
internal sealed record DetailsNode(
    Selection Of,
    DetailsRequest Request,
    double? Shrinkage,
    ValueList<StimulusPair> Pairs
) : Node<PopulationDetails>
{
    public static DetailsNode For(EvaluationInput input, DetailsRequest request) =>
        new(
            request.Select(input),
            request,
            (request.Sections & (Sections.Groups | Sections.History)) != 0 ? input.Config.Analysis.Shrinkage : null,
            new(request.Sections.HasFlag(Sections.Saturation) ? input.Config.Analysis.Discriminations : [])
        )
        {
            Seed = input.Config.Analysis.Seed,
        };

    protected override PopulationDetails Compute(Computation computation)
    {
        try
        {
            return Soundness.Checked(All(Of, Request, computation.Workers));
        }
        catch (Exception error) when (error is not (RefusedException or OperationCanceledException))
        {
            var failure = Warning.Of(Warning.EvaluationFailed, $"The details could not be computed: {error.Message}");
            return new(Of, []) { Warnings = [failure] };
        }
    }

    private PopulationDetails All(Selection selection, DetailsRequest request, Workers workers)
    {
        var details = new PopulationDetails(selection, selection.SummariseUnits(workers));
        if (details.Units.Count == 0)
        {
            return details with
            {
                Warnings = [Warning.Of("too_few_repeats", $"Details need at least one unit and 2 complete repeats.")],
            };
        }

        List<Warning> warnings = [];
        bool Wanted(Sections sections, bool possible, string code, Sentence reason)
        {
            if ((request.Sections & sections) != 0 && !possible)
            {
                warnings.Add(Warning.Of(code, reason));
            }

            return (request.Sections & sections) != 0 && possible;
        }

        var space = new UnitSpace(selection);
        var placed = Wanted(
            Sections.Distance | Sections.Groups,
            space.Placed.Count >= 2,
            "no_positions",
            $"Distances and groups of nearby cells need the positions of at least two units. "
                + $"Send them with the units, or give --positions FILE."
        );
        var pairs = Wanted(
            Sections.Pairs | (placed ? Sections.Distance : 0),
            selection.Units.Count <= PairStatistics.MostUnits,
            "too_many_pairs",
            $"Pairs are given for at most {PairStatistics.MostUnits} units. Define a smaller population."
        )
            ? new PairStatistics(selection.ToResponses(), request.PlugIn, workers)
            : null;
        var binary = Wanted(
            Sections.History | (placed ? Sections.Groups : 0),
            !selection.HasCounts,
            Warning.BinaryOnly,
            $"Groups of nearby cells and spiking histories use the chain estimate, which is "
                + $"defined for responses of 0 or 1. Give --response binary for them."
        );
        var repeats = selection.Scarcest.Repeats.Count;
        var saturation = Wanted(
            Sections.Saturation,
            details.Units.Count >= Estimators.Diagnostics.Saturation.FewestUnits
                && repeats >= VerdictRules.FewestRepeats
                && selection.Bins > 1,
            "too_few_for_saturation",
            $"Saturation needs {Estimators.Diagnostics.Saturation.FewestUnits} units, "
                + $"{VerdictRules.FewestRepeats} repeats and 2 stimulus values."
        );
        var breakdown = Wanted(
            Sections.Breakdown,
            details.Units.Count >= 2 && repeats >= Estimators.Diagnostics.Breakdown.FewestRepeats && selection.Bins > 1,
            "too_few_for_breakdown",
            $"The breakdown needs 2 units, {Estimators.Diagnostics.Breakdown.FewestRepeats} "
                + $"repeats and 2 stimulus values."
        );
        return details with
        {
            Pairs = request.Sections.HasFlag(Sections.Pairs) ? pairs : null,
            Distance =
                placed && pairs is not null && request.Sections.HasFlag(Sections.Distance) ? space.Bands(pairs) : [],
            Groups =
                placed && binary && request.Sections.HasFlag(Sections.Groups) ? space.Groups(Shrinkage, workers) : [],
            History =
                binary && request.Sections.HasFlag(Sections.History)
                    ? UnitHistory.Of(selection, details.Units, request.HistoryUnits, Shrinkage, workers)
                    : [],
            Saturation = saturation ? SaturationCurve.Of(selection, Pairs, workers) : [],
            Breakdown = breakdown ? GroupBreakdown.Of(selection, details.Units, request.PlugIn, workers) : [],
            Warnings = warnings,
        };
    }
}
