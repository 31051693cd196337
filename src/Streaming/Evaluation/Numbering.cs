using NoiseSynergy.Streaming.Binning;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Evaluation;

/// <summary>
/// Users know repeats by number, and numbers change when earlier repeats come or go. So an exclusion is tied to its
/// repeat's onset, and a started epoch to its time. An exclusion of a repeat that does not exist yet goes by number.
/// </summary>
internal static class Numbering
{
    /// <summary>The analysis, with the numbers that its exclusions and started epochs have in this data.</summary>
    public static Analysis Renumbered(ExperimentConfig config, Accumulated data)
    {
        Epoch Numbered(Epoch epoch) =>
            epoch.Started is { } tick
                ? epoch with
                {
                    First = 1 + data.Stimuli.Sum(stimulus => stimulus.RepeatsBefore(tick)),
                }
                : epoch;
        var analysis = config.Analysis with { Epochs = [.. config.Analysis.Epochs.Select(Numbered)] };
        if (analysis.ExcludedOnsets is null)
        {
            return analysis;
        }

        var pins = analysis.ExcludedOnsets.ToLookup(pin => pin.Given);
        IEnumerable<RepeatNumber> Now(RepeatNumber given)
        {
            var pinned = pins[given]
                .Select(pin => new RepeatNumber(pin.Stimulus, NumberOf(pin, config, data)))
                .ToArray();
            if (given.Number > 0 && pinned.All(repeat => repeat.Number == given.Number))
            {
                return [given];
            }

            var others = Meant(given, config)
                .Select(s => config.Stimuli[s].Name)
                .Except(pinned.Select(one => one.Stimulus));
            return pinned
                .Concat(others.Select(name => given with { Stimulus = name }))
                .Where(repeat => repeat.Number > 0)
                .Select(repeat => config.Stimuli.Count == 1 ? repeat with { Stimulus = given.Stimulus } : repeat);
        }

        return analysis with
        {
            ExcludedRepeats = [.. analysis.ExcludedRepeats.Append(new("", 0)).SelectMany(Now).Distinct()],
            ExcludedOnsets = null,
        };
    }

    /// <summary>Applies a change that speaks of the numbers in this data.</summary>
    public static Analysis Change(ExperimentConfig config, Accumulated data, Func<Analysis, Analysis> change)
    {
        var before = Renumbered(config, data);
        var after = change(before);
        var pins =
            from given in after.ExcludedRepeats.Distinct()
            from s in Meant(given, config)
            where s < data.Stimuli.Count && given.Number > 0 && given.Number <= data.Stimuli[s].Repeats.Count
            select new ExcludedOnset(given, config.Stimuli[s].Name, data.Stimuli[s].Repeats[given.Number - 1].Onset);

        // A repeat that is dropped for now has no number, and stays excluded in case it comes back.
        var cleared = after.ExcludedRepeats.Count == 0 && before.ExcludedRepeats.Count > 0;
        var absent = (config.Analysis.ExcludedOnsets ?? []).Where(pin => !cleared && NumberOf(pin, config, data) == 0);
        ExcludedOnset[] all = [.. pins, .. absent.Select(pin => pin with { Given = new("", 0) })];

        // No message has an epoch's tick, so one that comes back as it was sent gets it again.
        Epoch Timed(Epoch epoch) => before.Epochs.FirstOrDefault(old => old with { Started = null } == epoch) ?? epoch;
        return after with { ExcludedOnsets = all.Length > 0 ? all : null, Epochs = [.. after.Epochs.Select(Timed)] };
    }

    private static IEnumerable<int> Meant(RepeatNumber given, ExperimentConfig config) =>
        Enumerable
            .Range(0, config.Stimuli.Count)
            .Where(s => given.Stimulus.Length == 0 || given.Stimulus == config.Stimuli[s].Name);

    private static int NumberOf(ExcludedOnset pin, ExperimentConfig config, Accumulated data) =>
        Meant(new(pin.Stimulus, 0), config)
            .Select(s => data.Stimuli.ElementAtOrDefault(s)?.NumberOf(pin.Onset) ?? 0)
            .FirstOrDefault();
}
