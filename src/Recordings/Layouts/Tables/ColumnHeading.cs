using System.Text;
using System.Text.RegularExpressions;
using NoiseSynergy.Recordings.Containers.Text;
using NoiseSynergy.Recordings.Model;

namespace NoiseSynergy.Recordings.Layouts.Tables;

internal enum Role
{
    Other,
    Unit,
    Channel,
    Time,
    Trial,
    Stimulus,
    X,
    Y,
}

/// <summary>
/// What a column's name says about it, however it is spelt: "Spike Time (ms)", "spikeTime_ms" or "t/ms".
/// </summary>
internal sealed partial record ColumnHeading(string Name, Role Role, TimeUnit? Unit)
{
    private static readonly Dictionary<string, Role> Roles = new (Role Role, string Words)[]
    {
        (Role.Unit, "unit units cluster clusters cell cells neuron neurons neurone"),
        (Role.Channel, "channel chan ch electrode"),
        (Role.Time, "time times t ts timestamp timestamps stamp onset onsets start trigger triggers"),
        (Role.Trial, "trial trials repeat repetition rep sweep"),
        (Role.Stimulus, "stimulus stim condition"),
        (Role.X, "x xpos"),
        (Role.Y, "y ypos"),
    }
        .SelectMany(entry => entry.Words.Split(' ').Select(word => KeyValuePair.Create(word, entry.Role)))
        .ToDictionary();

    // Words that add nothing to the one beside them.
    private static readonly HashSet<string> Fillers =
    [
        "spike",
        "spikes",
        "id",
        "ids",
        "name",
        "number",
        "no",
        "nr",
        "num",
        "index",
        "idx",
        "label",
        "in",
        "pos",
        "position",
        "um",
        "mm",
        "px",
    ];

    /// <summary>Units may be numbered anew within each, as within a probe.</summary>
    public bool IsUnitPart
    {
        get =>
            field
            || Is("probe|shank|tetrode|tt|well|plate|array|area|region|structure|electrodegroup|channelgroup|group");
        init;
    }

    /// <summary>Trials may be numbered anew within each.</summary>
    public bool IsTrialPart => Is("session|block|run|day");

    /// <summary>Something of what was shown, such as its orientation.</summary>
    public bool IsProperty =>
        Is(
            "cond|ori|orientation|dir|direction|angle|contrast|coherence|image|movie|tone|sound|odor|odour|"
                + "(spatial|temporal)?freq(uency)?|sf|tf|intensity|luminance|colou?r|category|"
                + "(?<=stim|stimulus)(type|level|size)"
        );

    /// <summary>How many spikes the row stands for.</summary>
    public bool IsCount => Is("(n|num|spikes?)?counts?|(n|num)spikes");

    public bool IsKnown => Role != Role.Other || IsUnitPart || IsTrialPart || IsProperty || IsCount;

    public bool IsLine => Role == Role.Channel || Is("(ttl|digital)?(line|bit|pin)|ttlchannel");

    public bool IsState => Is("(ttl)?(state|edge|polarity|rising|level|value)s?");

    public bool IsEnd => Is("(trial|stim|stimulus)?(stop|end|offset)(times?)?(s|ms|us|samples?)?");

    public static ColumnHeading Of(string name)
    {
        var spelt = Words().Matches(name.Normalize(NormalizationForm.FormKC));
        string[] words = [.. spelt.SelectMany(word => Compound(word.Value.ToLowerInvariant()))];
        var unit = words.Select(TimeScale.UnitOf).LastOrDefault(known => known is not null);
        var telling = words.Where(word => !Fillers.Contains(word) && TimeScale.UnitOf(word) is null);
        Role[] roles = [.. telling.Select(word => Roles.GetValueOrDefault(word)).Distinct()];
        var role = roles switch
        {
            [] when unit is not null => Role.Time,
            [] when words is ["id" or "name"] => Role.Unit,
            [var only] => only,
            [Role.Trial or Role.Stimulus, Role.Time] => Role.Time,
            [Role.X or Role.Y, ..] => roles[0],
            _ => Role.Other,
        };
        return new(name, role, unit);
    }

    /// <summary>
    /// The line that names the columns: of those wide enough, the one with the most known names. A row of units below
    /// it adds to it.
    /// </summary>
    public static ColumnHeading[] Find(TableLayout layout)
    {
        ColumnHeading[][] lines = [.. layout.Headings.Select(line => line.Select(Of).ToArray())];
        int Known(ColumnHeading[] line) => line.Count(heading => heading.Role != Role.Other);
        (int, int) Telling(ColumnHeading[] line) =>
            (Known(line), line.Count(each => each.IsKnown || each.IsLine || each.IsState));
        var best = lines.Where(line => line.Length >= layout.Width || Known(line) >= 2).MaxBy(Telling) ?? [];
        var below = lines.TakeWhile(line => line != best).LastOrDefault() ?? [];
        return
        [
            .. best.Select((heading, i) => heading with { Unit = heading.Unit ?? below.ElementAtOrDefault(i)?.Unit }),
        ];
    }

    private bool Is(string words) =>
        Regex.IsMatch(
            string.Concat(Name.Where(char.IsLetterOrDigit)).ToLowerInvariant(),
            $"^(stim|stimulus)?({words})(ids?|no|nr|num|number|name|index|idx|label|deg|degrees|hz|db|pct)?$"
        );

    // "spiketime" and "unitid" are two words as well.
    private static string[] Compound(string word)
    {
        static bool HasMeaning(string part) => Roles.ContainsKey(part) || TimeScale.UnitOf(part) is not null;
        static bool IsKnown(string part) => HasMeaning(part) || Fillers.Contains(part);
        var cuts = Enumerable.Range(2, Math.Max(0, word.Length - 2)).Select(cut => new[] { word[..cut], word[cut..] });
        return HasMeaning(word) ? [word] : cuts.FirstOrDefault(parts => parts.All(IsKnown), [word]);
    }

    [GeneratedRegex(@"\p{Lu}+(?!\p{Ll})|\p{Lu}?\p{Ll}+|\d+|\p{Lo}+")]
    private static partial Regex Words();
}
