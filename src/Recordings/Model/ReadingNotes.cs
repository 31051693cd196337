using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Recordings.Model;

/// <summary>
/// What the user should hear about how files were read. Nothing is guessed or left out without an entry here.
/// </summary>
internal sealed class ReadingNotes
{
    /// <summary>This many times in seconds are hardly ever all whole numbers.</summary>
    public const int ManyTimes = 20;

    private const int MostListed = 40;

    /// <summary>What was taken for granted, and is probably right.</summary>
    public List<string> Assumptions { get; } = [];

    /// <summary>Faults in the data. They travel with the results.</summary>
    public List<string> Warnings { get; } = [];

    /// <summary>Options without which the file can be described but not analysed, each with the reason.</summary>
    public List<(string Option, string Reason)> MissingOptions { get; } = [];

    /// <summary>Those that times were read in.</summary>
    public HashSet<TimeScale> Scales { get; } = [];

    public void Note(Sentence text) => Assumptions.Add(text.ToString());

    /// <summary>Accounts for the columns, variables or files that a reader passed over.</summary>
    public void NoteUnused(string kind, string path, IEnumerable<string> names, string advice = "")
    {
        if (names.Where(name => name.Length > 0).ToArray() is [_, ..] unused)
        {
            Note($"These {kind} of '{path}' are not used: {Names.List(unused, MostListed)}.{advice}");
        }
    }

    /// <summary>A file that is read twice has its faults once.</summary>
    public void Warn(Sentence text) => Warnings.AddRange(Warnings.Contains(text.ToString()) ? [] : [text.ToString()]);

    public void Need(string option, Sentence reason) => MissingOptions.Add((option, reason.ToString()));

    public void RefuseIfOptionsMissing()
    {
        if (MissingOptions is [var (_, reason), ..])
        {
            throw new RefusedException(Refusal.Invalid, reason);
        }
    }

    /// <summary>The scale of some times: as the option says, else as the file says, else seconds with a note.</summary>
    /// <param name="what">Names the times in a message.</param>
    /// <param name="unit">From the option or the file, if either says.</param>
    /// <param name="option">The option that would say.</param>
    /// <param name="sampleRate">Null if it is not known. It is asked for only if it is needed.</param>
    /// <param name="wholeNumbers">
    /// Whether <see cref="ManyTimes"/> were seen and all were whole.
    /// </param>
    public TimeScale Scale(
        string what,
        TimeUnit? unit,
        string option,
        Func<double?> sampleRate,
        bool wholeNumbers = false
    )
    {
        if (unit is { } known && TimeScale.Of(known, known == TimeUnit.Samples ? sampleRate() : null) is { } scale)
        {
            Scales.Add(scale);
            return scale;
        }

        if (unit is not null)
        {
            Need("--sample-rate HZ", $"{what} are in samples. Give the rate with --sample-rate.");
        }
        else if (wholeNumbers)
        {
            Need(
                $"{option} UNIT",
                $"{what} are all whole numbers, so they are probably not seconds. Give {option} s, ms or us; "
                    + $"or {option} samples with --sample-rate."
            );
        }
        else
        {
            Note($"{what} have no unit and are read as seconds. If that is wrong, give {option}.");
            return TimeScale.Seconds;
        }

        // Any scale will do for counting.
        return new(Duration.PerSecond);
    }
}
