using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Evaluation.Details;

/// <summary>The results that are too large or too slow for every update.</summary>
[Flags]
internal enum Sections
{
    None = 0,
    Pairs = 1,
    Distance = 2,
    Groups = 4,
    History = 8,
    Saturation = 16,
    Breakdown = 32,
}

/// <summary>Which details are wanted. The fields are explained in details.proto.</summary>
internal sealed record DetailsRequest(Sections Sections, string Population = "", string Stimulus = "")
{
    public bool PlugIn { get; init; }

    public IReadOnlyList<string> HistoryUnits { get; init; } = [];

    public Selection Select(EvaluationInput input)
    {
        if (input.Data.Stimuli.IsEmpty)
        {
            throw Refuse.As(Refusal.WrongState, $"No stimulus has been named yet. Send an onset first.");
        }

        Selection[] ofPopulation = [.. Selection.All(input).Where(selection => selection.Population == Population)];
        if (ofPopulation.Length == 0)
        {
            throw Refuse.As(
                Refusal.NotFound,
                $"population '{Names.Excerpt(Population)}' is not defined. "
                    + $"Define it in the analysis, or leave it empty for all units."
            );
        }

        var chosen = Array.Find(ofPopulation, selection => Stimulus.Length == 0 || selection.Stimulus == Stimulus)
            ?? throw Refuse.As(
                Refusal.NotFound,
                $"stimulus '{Names.Excerpt(Stimulus)}' is not one of "
                    + $"{Names.List(input.Config.Stimuli.Select(stimulus => stimulus.Name))}."
            );
        return chosen with { History = 1 };
    }
}
