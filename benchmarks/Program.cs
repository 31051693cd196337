using System.CommandLine;
using NoiseSynergy.Benchmarks.Reliability;
using NoiseSynergy.Benchmarks.Speed;
using NoiseSynergy.Benchmarks.Validation;

return await new RootCommand("Measures the figures in the docs, and prints them as Markdown tables.")
{
    Accuracy.Command(),
    Calibration.Command(),
    Ablation.Command(),
    Changes.Command(),
    Looks.Command(),
    PaperFigures.Command(),
    Kills.Command(),
    SoakCommand.Create(),
    SpeedCommand.Create(),
    Kernels.Command(),
    DiscardingServer.Command(),
}
    .Parse(args)
    .InvokeAsync();
