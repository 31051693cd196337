using System.CommandLine;
using NoiseSynergy.Cli.Display;
using NoiseSynergy.Recordings.Model;
using NoiseSynergy.Recordings.Readers;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Cli.Options;

/// <summary>INPUT, and the options that make up <see cref="ReadOptions"/>.</summary>
internal sealed class ReaderOptions
{
    private const string TimeUnits = "s, ms, us, ns or samples";

    private readonly Argument<string> path = new("INPUT")
    {
        Description =
            "Spikes or counts: a journal, a text, NWB, MATLAB, NumPy or SpyKING CIRCUS file, or a "
            + "Kilosort, Phy, SpikeInterface, ALF, Open Ephys, Intan or file-per-unit folder.",
    };
    private readonly Func<ParseResult, ReadOptions> read;

    public ReaderOptions(Command command)
    {
        Option<string> Text(string name, string description) =>
            new Option<string>(name) { Description = description }.On(command);
        command.Add(path);
        var onsets = Text(
            "--onsets",
            "The triggers: a text, NWB, MATLAB or NumPy file, or an Open Ephys or Intan recording."
        );
        var triggers = new TriggerOptions(command);
        var every = OptionTypes
            .Duration("--every", "In place of --onsets: a repeat starts this often, from time zero.")
            .On(command);
        var offset = OptionTypes
            .Duration("--onset-offset", "Add this to every onset, such as 25ms or -3.2s.")
            .On(command);
        var timeUnit = OptionTypes
            .Parsed("--time-unit", $"The unit of the spike times: {TimeUnits}.", TimeUnits, TimeScale.UnitOf)
            .On(command);
        var onsetUnit = OptionTypes
            .Parsed(
                "--onset-unit",
                "The unit of the onsets. [default: as their file says, else --time-unit]",
                TimeUnits,
                TimeScale.UnitOf
            )
            .On(command);
        var rate = OptionTypes
            .Number("--sample-rate", "Samples, or a raster's bins, per second.", 1e-3, 1e9)
            .On(command);
        var positions = Text("--positions", "A table of unit, x and y, for distances and groups of nearby cells.");
        var labels = OptionTypes
            .List("--labels", "Keep clusters with these labels, such as good,mua; or all. [default: all but noise]")
            .On(command);
        var axes = Text("--axes", "The order of an array's axes. [default for NumPy: bin,repeat,unit]");
        var variable = Text(
            "--variable",
            "The MATLAB or NumPy variable with the spikes, or two as TIMES,UNITS; or an NWB units table."
        );
        var onsetVariable = Text("--onset-variable", "The MATLAB or NumPy variable with the triggers.");
        var table = Text("--table", "The NWB intervals table with the repeats. [default: trials]");
        var onsetColumn = Text("--onset-column", "The column with the onsets. [default in NWB: start_time]");
        var stimulusColumn = Text(
            "--stimulus-column",
            "The column that names each repeat's stimulus, or several as A,B; or none."
        );
        var stimulusVariable = Text(
            "--stimulus-variable",
            "The MATLAB or NumPy variable with each trial's stimulus, or several as A,B; or none."
        );
        var stimuli = Text("--stimuli", "For an array: a text or .npy file with each trial's stimulus.");
        var stream = Text(
            "--stream",
            "Part of the name of the Open Ephys stream or TTL folder, or SPIKES,TTL; or a SpikeInterface segment."
        );
        var columns = OptionTypes
            .List(
                "--columns",
                "What a spike table's columns are, such as channel,unit,time or skip,unit,trial,time; or per-unit."
            )
            .On(command);
        var comma = OptionTypes
            .Parsed("--decimal", "The decimal mark in text files: comma or point.", "comma or point", text =>
                text is "comma" or "point" ? text : null
            )
            .On(command);
        var encoding = Text(
            "--encoding",
            "The encoding of text files without a byte-order mark, such as windows-1252."
        );
        read = given =>
            new()
            {
                Onsets = given.GetValue(onsets),
                Triggers = triggers.Settings(given),
                Duration = triggers.Durations(given).Usual,
                Durations = triggers.Durations(given).Own,
                Every = given.GetValue(every),
                OnsetOffset = given.GetValue(offset) ?? default,
                TimeUnit = given.GetValue(timeUnit),
                OnsetUnit = given.GetValue(onsetUnit),
                SampleRate = given.GetValue(rate),
                Positions = given.GetValue(positions),
                Labels = given.GetList(labels),
                Axes = given.GetValue(axes),
                Variable = given.GetValue(variable),
                OnsetVariable = given.GetValue(onsetVariable),
                Table = given.GetValue(table),
                OnsetColumn = given.GetValue(onsetColumn),
                StimulusColumn = given.GetValue(stimulusColumn),
                StimulusVariable = given.GetValue(stimulusVariable),
                Stimuli = given.GetValue(stimuli),
                Stream = given.GetValue(stream),
                Columns = given.GetList(columns),
                DecimalComma = given.GetValue(comma) is { } mark ? mark == "comma" : null,
                Encoding = given.GetValue(encoding),
            };
    }

    public string Path(ParseResult given) => given.GetRequiredValue(path);

    /// <summary>Reads INPUT under a progress bar.</summary>
    public async Task<(SpikeFile File, ReadOptions Options)> ReadAsync(
        ParseResult given,
        Analysis analysis,
        Terminal terminal,
        CancellationToken cancellation
    )
    {
        var options = read(given) with
        {
            BinWidth = analysis.BinWidth,
            Window = analysis.Window,
            NamedUnits = [.. analysis.NamedUnits()],
        };
        if (analysis.Window is { } window && !(options.Duration?.Nanoseconds > window.Reach.Nanoseconds))
        {
            options = options with { Duration = window.Reach };
        }

        Task<SpikeFile> Read(ProgressReport progress)
        {
            void Report(double done, double total)
            {
                cancellation.ThrowIfCancellationRequested();
                progress(done, total);
            }

            return Task.FromResult(RecordingFile.Read(Path(given), options with { Progress = Report }));
        }

        var file = await terminal.WithProgressAsync("Reading", Read);
        return (file, options);
    }
}
