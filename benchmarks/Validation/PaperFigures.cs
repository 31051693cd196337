using System.CommandLine;
using NoiseSynergy.Cli.Options;
using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Diagnostics;
using NoiseSynergy.Estimators.Numerics;
using NoiseSynergy.Simulation.Retina;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace NoiseSynergy.Benchmarks.Validation;

/// <summary>
/// The paper's figure 2B, and its check that coupling leaves stimulus correlation alone (figure S2A).
/// </summary>
internal static class PaperFigures
{
    private const int Repeats = 2500;
    private const int BinMilliseconds = 10;
    private const double BinsPerSecond = 1000.0 / BinMilliseconds;

    private static readonly double[] Correlations = [0, 0.5, 0.9];
    private static readonly double[] Couplings = [0, 1, 2, 3, 4];
    private static readonly OxyColor[] Colors =
    [
        OxyColor.Parse("#0072B2"),
        OxyColor.Parse("#D55E00"),
        OxyColor.Parse("#009E73"),
    ];

    public static Command Command()
    {
        var command = new Command(
            "paper",
            "Exact, second-order and resummed information of the paper's model: 5 cells, 2,500 repeats."
        );
        var folder = new Option<string>("--plots") { Description = "Write the two plots to this folder." }.On(command);
        command.SetAction(given =>
        {
            var points = Workers.Default.Map(Correlations.Length * Couplings.Length, i =>
                Measure(Correlations[i / Couplings.Length], Couplings[i % Couplings.Length])
            );
            Print(points);
            if (given.GetValue(folder) is { } path)
            {
                Save(Information(points), Path.Combine(path, "information.svg"));
                Save(StimulusCorrelation(points), Path.Combine(path, "stimulus-correlation.svg"));
            }
        });
        return command;
    }

    private static Point Measure(double correlation, double coupling)
    {
        var settings = new RetinaSettings { SpatialCorrelation = correlation, Coupling = coupling };
        var model = new RetinaModel(settings with { FittingRepeats = Repeats });
        var raster = model.ToRaster(Repeats, BinMilliseconds);
        var literal = new EstimatorOptions { Shrinkage = 0, Intervals = false };
        var estimate = Estimator.Estimate(raster, literal with { Methods = Methods.Paper | Methods.Chain });
        var pairs = new PairStatistics(new(raster), plugIn: false, Workers.Default);
        var neighbours =
            from cell in model.Lattice.Neighbours.Index()
            from other in cell.Item
            select PairStatistics.Index(cell.Index, other);
        return new(
            correlation,
            coupling,
            neighbours.Average(at => pairs.Stimulus[at]),
            neighbours.Average(at => pairs.Noise[at]),
            SingleUnits.Of(new(raster), Workers.Default).Average(unit => unit.Firing) * BinsPerSecond,
            estimate.Paper!.Direct!.Value * BinsPerSecond,
            estimate.Paper.SecondOrder * BinsPerSecond,
            estimate.Paper.Resummed!.Value * BinsPerSecond,
            estimate.Chain!.Information.Value * BinsPerSecond
        );
    }

    private static void Print(Point[] points)
    {
        Markdown.Header("c₀", "J⁰", "ρˢ", "ρⁿ", "Rate (Hz)", "Exact (bit/s)", "Second order", "Resummed", "Chain");
        foreach (var p in points)
        {
            string Error(double value) => $"{value / p.Exact - 1:+0.0%;-0.0%;0.0%}";
            Markdown.Row(
                $"{p.Correlation}",
                $"{p.Coupling}",
                $"{p.Stimulus:0.000}",
                $"{p.Noise:0.000}",
                $"{p.Rate:0.0}",
                $"{p.Exact:0.00}",
                Error(p.SecondOrder),
                Error(p.Resummed),
                Error(p.Chain)
            );
        }

        double Mean(Func<Point, double> method) => points.Average(p => Math.Abs(method(p) / p.Exact - 1));
        Console.WriteLine(
            $"\nMean absolute error: second order {Mean(p => p.SecondOrder):0.0%}, resummed "
                + $"{Mean(p => p.Resummed):0.0%}, chain {Mean(p => p.Chain):0.0%}"
        );
    }

    private static PlotModel Information(Point[] points)
    {
        var plot = Plot("Noise correlation of neighbours", "Information (bit/s)");
        foreach (var (i, line) in points.Chunk(Couplings.Length).Index())
        {
            var exact = $"exact, stimulus corr. {line[0].Stimulus:0.00}";
            plot.Series.Add(Line(line, p => new(p.Noise, p.Exact), i, LineStyle.None, exact));
            plot.Series.Add(Line(line, p => new(p.Noise, p.Resummed), i, LineStyle.Solid, Once("resummed", i)));
            plot.Series.Add(Line(line, p => new(p.Noise, p.SecondOrder), i, LineStyle.Dash, Once("second order", i)));
        }

        return plot;
    }

    private static PlotModel StimulusCorrelation(Point[] points)
    {
        var plot = Plot("Coupling strength", "Stimulus correlation of neighbours");
        foreach (var (i, line) in points.Chunk(Couplings.Length).Index())
        {
            var (coupled, uncoupled) = ($"c0 = {line[0].Correlation}", Once("uncoupled value", i));
            plot.Series.Add(Line(line, p => new(p.Coupling, p.Stimulus), i, LineStyle.None, coupled));
            plot.Series.Add(Line(line, p => new(p.Coupling, line[0].Stimulus), i, LineStyle.Dash, uncoupled));
        }

        return plot;
    }

    // A line style is named in the legend for the last colour only.
    private static string? Once(string title, int color) => color == Colors.Length - 1 ? title : null;

    private static LinearAxis Axis(AxisPosition position, string title, double padding) =>
        new()
        {
            Position = position,
            Title = title,
            MinimumPadding = padding,
            MaximumPadding = padding,
            AxisTitleDistance = 10,
        };

    private static PlotModel Plot(string x, string y) =>
        new()
        {
            Background = OxyColors.White,
            DefaultFont = "sans-serif",
            Axes = { Axis(AxisPosition.Bottom, x, padding: 0.04), Axis(AxisPosition.Left, y, padding: 0.06) },

            // The exporter measures text in another font than browsers draw, and would cut the labels off without this
            // padding.
            Legends =
            {
                new Legend
                {
                    LegendPlacement = LegendPlacement.Outside,
                    LegendPosition = LegendPosition.RightTop,
                    LegendLineSpacing = 8,
                    LegendPadding = 36,
                    LegendMargin = 0,
                },
            },
        };

    private static LineSeries Line(
        Point[] points,
        Func<Point, DataPoint> place,
        int color,
        LineStyle style,
        string? title
    ) =>
        new()
        {
            ItemsSource = points.Select(place).ToArray(),
            Title = title,
            Color = Colors[color],
            LineStyle = style,
            MarkerType = style == LineStyle.None ? MarkerType.Circle : MarkerType.None,
            MarkerFill = Colors[color],
            MarkerSize = 4,
        };

    private static void Save(PlotModel plot, string path) =>
        File.WriteAllText(path, SvgExporter.ExportToString(plot, 740, 380, isDocument: false));

    private sealed record Point(
        double Correlation,
        double Coupling,
        double Stimulus,
        double Noise,
        double Rate,
        double Exact,
        double SecondOrder,
        double Resummed,
        double Chain
    );
}
