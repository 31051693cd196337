using System.Globalization;
using System.Text.Json.Serialization;
using System.Text.RegularExpressions;
using static System.FormattableString;

namespace NoiseSynergy.Streaming.Model;

/// <summary>A named stretch of an experiment. The fields are explained in experiment.proto.</summary>
internal sealed partial record Epoch(string Name)
{
    public const string Examples = "control=1-40, drug=41-, late=trials:2401-3600 or wash=10min..25min";

    public int First { get; init; }

    public int Last { get; init; }

    public bool OfTrials { get; init; }

    public Duration? Start { get; init; }

    public Duration? End { get; init; }

    /// <summary>
    /// The tick at which it was started, which <see cref="First"/> then follows. The experiment keeps it, and it is in
    /// no message.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public long? Started { get; init; }

    [JsonIgnore]
    public bool IsTimed => Start is not null || End is not null;

    /// <summary>As it is typed, after the name.</summary>
    [JsonIgnore]
    public string Span =>
        IsTimed ? $"{Start}..{End}" : Invariant($"{(OfTrials ? "trials:" : "")}{First}-{(Last > 0 ? Last : null)}");

    /// <summary>Reads one like the <see cref="Examples"/>. Null if it is not.</summary>
    public static Epoch? Parse(string text)
    {
        var parts = Form().Match(text).Groups;
        var (epoch, from, to) = (new Epoch(parts["name"].Value.Trim()), parts["from"].Value, parts["to"].Value);
        var unit = parts["second"].Success ? parts["second"].Value : parts["first"].Value;
        static bool Whole(string digits, out int number) =>
            int.TryParse(digits, CultureInfo.InvariantCulture, out number) && number > 0;
        if (unit.Length == 0)
        {
            var last = 0;
            return Whole(from, out var first) && (to.Length == 0 || Whole(to, out last))
                ? epoch with
                {
                    First = first,
                    Last = last,
                    OfTrials = parts["trials"].Success,
                }
                : null;
        }

        Duration end = default;
        return
            !parts["trials"].Success
            && Duration.TryParse(from + (parts["first"].Success ? "" : unit), out var start)
            && (to.Length == 0 || Duration.TryParse(to, out end))
            ? epoch with
            {
                Start = start,
                End = to.Length == 0 ? null : end,
            }
            : null;
    }

    /// <summary>
    /// With one more epoch, from the trial after so many or from a tick, and one for what came before if there is none.
    /// A retry changes nothing.
    /// </summary>
    public static Analysis Begin(
        ExperimentConfig config,
        Analysis analysis,
        string name,
        int afterTrials,
        long? tick = null
    )
    {
        Epoch From(string called, int first) => new(called) { First = first, OfTrials = config.Kinds().Count() > 1 };
        var earlier =
            analysis.Epochs.Count == 0 && afterTrials > 0
                ? [From(name == "before" ? "start" : "before", 1)]
                : analysis.Epochs;
        return analysis.Epochs is [.., var last] && last.Name == name
            ? analysis
            : analysis with
            {
                Epochs = [.. earlier, From(name, afterTrials + 1) with { Started = tick }],
            };
    }

    public void Validate()
    {
        var fault =
            IsTimed && (First != 0 || Last != 0 || OfTrials) ? "has both numbers and times. Give one kind"
            : IsTimed ? (End?.Nanoseconds <= (Start?.Nanoseconds ?? 0) ? "must end after it starts" : null)
            : First < 1 ? "must start at a number from 1, or at a time"
            : Last != 0 && Last < First ? "must not end before it starts"
            : null;
        if (fault is not null)
        {
            throw Refuse.Invalid($"analysis.epochs has '{Name}', which {fault}.");
        }
    }

    public override string ToString() => $"{Name}={Span}";

    [GeneratedRegex(
        @"^(?<name>.+)=\s*(?<trials>trials?[:\s]\s*)?(?<from>[0-9]*\.?[0-9]+\s*(?<first>[a-zµ]+?)??)\s*(\.\.|to|[-–])"
            + @"\s*(?<to>[0-9]*\.?[0-9]+\s*(?<second>[a-zµ]+)?)?\s*$"
    )]
    private static partial Regex Form();
}
