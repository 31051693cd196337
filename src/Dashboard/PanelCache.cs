using NoiseSynergy.Estimators.Numerics;
using NoiseSynergy.Reports.Views;
using NoiseSynergy.Streaming.Evaluation;
using NoiseSynergy.Streaming.Evaluation.Details;
using NoiseSynergy.Streaming.Experiments;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Dashboard;

/// <summary>
/// Computes each kind of panel for one tab at a time, and gives the last result to all that ask for the same.
/// </summary>
internal sealed class PanelCache
{
    private readonly Dictionary<string, Slot> slots = new()
    {
        ["raster"] = new(),
        ["pairs"] = new(),
        ["figures"] = new(),
        ["saturation"] = new(),
    };

    public async Task<object> GetAsync(
        Experiment experiment,
        string name,
        DetailsRequest choice,
        string unit,
        CancellationToken cancellation
    )
    {
        var slot = slots.GetValueOrDefault(name)
            ?? throw Refuse.As(Refusal.NotFound, $"This page is from another version. Reload it.");
        await slot.Turn.WaitAsync(cancellation);
        try
        {
            var input = experiment.State.ToEvaluate;
            var key = (experiment.Name, StatusView.Revision(input), choice.Population, choice.Stimulus, unit);
            if (slot.Key != key)
            {
                slot.View = await experiment.ComputeAsync(
                    workers => View(name, input, choice, unit, workers),
                    cancellation
                );
                slot.Key = key;
            }

            return slot.View!;
        }
        finally
        {
            slot.Turn.Release();
        }
    }

    private static object View(string name, EvaluationInput input, DetailsRequest choice, string unit, Workers workers)
    {
        PopulationDetails Details(Sections sections) =>
            PopulationDetails.Of(input, choice with { Sections = sections }, workers);

        return name switch
        {
            "raster" => RasterView.Of(choice.Select(input), unit),
            "pairs" => PairsView.Of(Details(Sections.Pairs | Sections.Distance)),
            "saturation" => SaturationView.Of(Details(Sections.Saturation)),
            _ => FiguresView.Of(Details(Sections.Groups | Sections.History | Sections.Breakdown)),
        };
    }

    private sealed class Slot
    {
        public SemaphoreSlim Turn { get; } = new(1);

        public (string, string, string, string, string) Key { get; set; }

        public object? View { get; set; }
    }
}
