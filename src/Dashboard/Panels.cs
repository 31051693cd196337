using NoiseSynergy.Reports.Views;
using NoiseSynergy.Streaming.Evaluation;
using NoiseSynergy.Streaming.Evaluation.Details;
using NoiseSynergy.Streaming.Experiments;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Dashboard;

/// <summary>Asks for each kind of panel for one tab at a time, so that the others find it in the store.</summary>
internal sealed class Panels
{
    private readonly Dictionary<string, (Sections Sections, SemaphoreSlim Turn)> kinds = new()
    {
        ["raster"] = (Sections.None, new(1)),
        ["pairs"] = (Sections.Pairs | Sections.Distance, new(1)),
        ["figures"] = (Sections.Groups | Sections.History | Sections.Breakdown, new(1)),
        ["saturation"] = (Sections.Saturation, new(1)),
    };

    public async Task<object> GetAsync(
        Experiment experiment,
        string name,
        DetailsRequest choice,
        string unit,
        CancellationToken cancellation
    )
    {
        var (sections, turn) = kinds.TryGetValue(name, out var kind)
            ? kind
            : throw Refuse.As(Refusal.NotFound, $"This page is from another version. Reload it.");
        await turn.WaitAsync(cancellation);
        try
        {
            var details = DetailsNode.For(
                await experiment.InputAsync(cancellation),
                choice with
                {
                    Sections = sections,
                }
            );
            return await experiment.RequestAsync(
                name,
                new Panel(name, details, unit) { Seed = details.Seed },
                cancellation
            );
        }
        finally
        {
            turn.Release();
        }
    }

    private sealed record Panel(string Name, DetailsNode Details, string Unit) : RecordingCheck<object>(Details.Of)
    {
        protected override object Compute(Computation computation) =>
            Name switch
            {
                "raster" => RasterView.Of(Of, Unit),
                "pairs" => PairsView.Of(computation.Read(Details)),
                "saturation" => SaturationView.Of(computation.Read(Details)),
                _ => FiguresView.Of(computation.Read(Details)),
            };
    }
}
