using System.CommandLine;
using NoiseSynergy.Recordings;
using NoiseSynergy.Streaming.Events;
using NoiseSynergy.Streaming.Setup;

namespace NoiseSynergy.Cli.Options;

/// <summary>An opened recording, and the experiment that analyses it as asked.</summary>
internal sealed record Input(string Name, Recording Recording, ExperimentConfig Config, IDisposable File) : IDisposable
{
    public void Dispose() => File.Dispose();
}

/// <summary>The argument and options that analyze and replay share.</summary>
internal sealed class InputOptions
{
    private readonly Argument<string> path = new("INPUT") { Description = "A spike table (CSV) or a raster (.npy)." };
    private readonly Option<string> onsets;
    private readonly Option<string> positions;
    private readonly Option<Duration?> duration;
    private readonly Option<string> axes;
    private readonly AnalysisOptions analysis;

    public InputOptions(Command command)
    {
        command.Add(path);
        onsets = new Option<string>("--onsets") { Description = "A file with the start of each repeat, in seconds, and optionally its stimulus." }.On(command);
        duration = OptionTypes.Duration("--duration", "How much of each repeat to analyse, such as 6.66s.").On(command);
        positions = new Option<string>("--positions") { Description = "A table of unit, x and y, for distances and groups of nearby cells." }.On(command);
        axes = new Option<string>("--axes") { Description = "The order of a raster's axes. [default: bin,repeat,unit]" }.On(command);
        analysis = new(command);
    }

    public Input Open(ParseResult given)
    {
        var chosen = analysis.Apply(given, new());
        var options = new ReadOptions { Onsets = given.GetValue(onsets), Positions = given.GetValue(positions), Duration = given.GetValue(duration), BinWidth = chosen.BinWidth, Axes = given.GetValue(axes) };
        var file = RecordingFile.Read(given.GetRequiredValue(path), options);
        try
        {
            var recording = file.ToRecording(options);
            AnalysisOptions.CheckNames(chosen, recording);
            var config = recording.ToConfig(chosen);
            config.Validate();
            return new(Names.Excerpt(Path.GetFileName(Path.GetFullPath(given.GetRequiredValue(path)))), recording, config, file);
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }
}
