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
                (slot.View, slot.Key) = (await ComputeAsync(experiment, input, name, choice, unit, cancellation), key);
            }

            return slot.View!;
        }
        finally
        {
            slot.Turn.Release();
        }
    }

    private static async Task<object> ComputeAsync(
        Experiment experiment,
        EvaluationInput input,
        string name,
        DetailsRequest choice,
        string unit,
        CancellationToken cancellation
    ) =>
        name switch
        {
            "raster" => await experiment.ComputeAsync(_ => RasterView.Of(choice.Select(input), unit), cancellation),
            "pairs" => await experiment.ComputeAsync(
                workers =>
                    PairsView.Of(
                        PopulationDetails.Of(
                            input,
                            choice with
                            {
                                Sections = Sections.Pairs | Sections.Distance,
                            },
                            workers
                        )
                    ),
                cancellation
            ),
            _ => await experiment.ComputeAsync(
                workers =>
                    FiguresView.Of(
                        PopulationDetails.Of(
                            input,
                            choice with
                            {
                                Sections = Sections.Groups | Sections.History,
                            },
                            workers
                        )
                    ),
                cancellation
            ),
        };

    private sealed class Slot
    {
        public SemaphoreSlim Turn { get; } = new(1);

        public (string, string, string, string, string) Key { get; set; }

        public object? View { get; set; }
    }
}
