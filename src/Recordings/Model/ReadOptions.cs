using System.Runtime.CompilerServices;
using System.Text.Json;
using NoiseSynergy.Streaming.Model;
using NoiseSynergy.Streaming.Triggers;

namespace NoiseSynergy.Recordings.Model;

/// <summary>
/// What a file does not say about itself. Each is a command-line option in docs/files.md, and errors name it so.
/// Getting one counts as using it, so that those which no reader asked for can be named.
/// </summary>
internal sealed record ReadOptions
{
    // Copies share it, as they do Used.
    private readonly HashSet<string> given = [];

    /// <summary>The same options, to look at without using them.</summary>
    public ReadOptions Peek => this with { Used = [] };

    /// <summary>The flags that were given, and that nothing has used so far.</summary>
    public IEnumerable<string> Unused =>
        given.Except(Used).Select(name => "--" + JsonNamingPolicy.KebabCaseLower.ConvertName(name));

    /// <summary>The units that the analysis names, which settles between a file's ids and its names.</summary>
    public IReadOnlyList<string> NamedUnits { get; init; } = [];

    public string? Onsets
    {
        get => Use(field);
        init => field = Give(value);
    }

    public string? Positions
    {
        get => Use(field);
        init => field = Give(value);
    }

    public Duration? Duration { get; init; }

    /// <summary>For stimuli that differ from <see cref="Duration"/>.</summary>
    public IReadOnlyDictionary<string, Duration> Durations { get; init; } = new Dictionary<string, Duration>();

    public Duration BinWidth { get; init; } = new Analysis().BinWidth;

    public Window? Window { get; init; }

    public TimeUnit? TimeUnit
    {
        get => Use(field);
        init => field = Give(value);
    }

    public TimeUnit? OnsetUnit
    {
        get => Use(field);
        init => field = Give(value);
    }

    public double? SampleRate
    {
        get => Use(field);
        init => field = Give(value);
    }

    public Duration OnsetOffset { get; init; }

    public Duration? Every
    {
        get => Use(field);
        init => field = Give(value);
    }

    public TriggerSettings Triggers { get; init; } = new();

    public IReadOnlyList<string>? Labels
    {
        get => Use(field);
        init => field = Give(value);
    }

    public string? Axes
    {
        get => Use(field);
        init => field = Give(value);
    }

    public string? Variable
    {
        get => Use(field);
        init => field = Give(value);
    }

    public string? OnsetVariable
    {
        get => Use(field);
        init => field = Give(value);
    }

    public string? Table
    {
        get => Use(field);
        init => field = Give(value);
    }

    public string? OnsetColumn
    {
        get => Use(field);
        init => field = Give(value);
    }

    public string? StimulusColumn
    {
        get => Use(field);
        init => field = Give(value);
    }

    public string? StimulusVariable
    {
        get => Use(field);
        init => field = Give(value);
    }

    public string? Stimuli
    {
        get => Use(field);
        init => field = Give(value);
    }

    public string? Stream
    {
        get => Use(field);
        init => field = Give(value);
    }

    public IReadOnlyList<string>? Columns
    {
        get => Use(field);
        init => field = Give(value);
    }

    public bool? DecimalComma
    {
        get => Use(field, nameof(Decimal));
        init => field = Give(value, nameof(Decimal));
    }

    public string? Encoding
    {
        get => Use(field);
        init => field = Give(value);
    }

    /// <summary>
    /// Told now and then how much of a large file has been read, and out of how much. It may throw to cancel.
    /// </summary>
    public Action<double, double> Progress { get; init; } = (_, _) => { };

    private HashSet<string> Used { get; init; } = [];

    private T Use<T>(T value, [CallerMemberName] string name = "")
    {
        Used.Add(name);
        return value;
    }

    private T Give<T>(T value, [CallerMemberName] string name = "")
    {
        if (value is not null)
        {
            given.Add(name);
        }

        return value;
    }
}
