using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Diagnostics;
using NoiseSynergy.Estimators.Numerics;
using NoiseSynergy.Streaming.Model;
using static System.FormattableString;

namespace NoiseSynergy.Streaming.Evaluation;

/// <summary>Warns where the responses do not stay the same through the experiment.</summary>
internal static class DriftWarnings
{
    private static readonly string[] Causes =
    [
        "drift",
        "latency_creep",
        Warning.ClockSkew,
        "state_change",
        "unit_drift",
        "unit_appears",
        "unit_vanishes",
        "empty_repeat",
    ];

    /// <param name="estimate">The first of an update.</param>
    /// <param name="others">Warnings that may name the cause.</param>
    /// <param name="hasEpochs">Whether any is declared.</param>
    public static IEnumerable<Warning> OfSlowSynergy(
        PopulationEstimate estimate,
        IEnumerable<Warning> others,
        bool hasEpochs
    )
    {
        if (estimate.Estimate is { Answer.Drifts: true, SlowSynergy: { } slow, FastSynergy: { } fast })
        {
            string Show(Measurement of) => Invariant($"{of.Value / estimate.BinSeconds:+0.00;-0.00} bit/s");
            var cause =
                hasEpochs ? "That estimate mixes the epochs, so report each one's own."
                : others.Any(warning => Causes.Contains(warning.Code)) ? "Report the fast part, or split into epochs."
                : "No change of rate or timing shows, so the responses may be "
                    + "changing shape. Report the fast part, or split into epochs.";
            yield return Warning.Of(
                "slow_synergy",
                $"Of the noise synergy, {Show(slow)} is slow drift between repeats, "
                    + $"and {Show(fast)} is fast, within a repeat. {cause}"
            );
        }
    }

    /// <summary>None where <paramref name="others"/> name a steady cause, which a split would not mend.</summary>
    public static IEnumerable<Warning> OfState(Selection selection, IEnumerable<Warning> others, Workers workers)
    {
        (int Stimulus, int Repeat, long Onset)[] order =
        [
            .. selection
                .Stimuli.SelectMany((stimulus, s) => stimulus.Repeats.Select((repeat, r) => (s, r, repeat.Onset)))
                .OrderBy(trial => trial.Onset),
        ];
        var config = selection.Source.SetUp;
        if (
            others.Any(warning => warning.Code == Warning.ClockSkew)
            || StateChange.Find(
                [.. selection.Stimuli.Select(selection.ToRaster)],
                [.. order.Select(trial => (trial.Stimulus, trial.Repeat))],
                workers
            )
                is not { } change
        )
        {
            yield break;
        }

        var trials = selection.Source.Onsets();
        int Number(int index) => Array.IndexOf(trials, order[index].Onset) + 1;
        var (first, noun) = (Number(change.Middle), config.Stimuli.Count > 1 ? "trial" : "repeat");
        var range =
            change.Latest > change.Earliest
                ? Invariant($" (from {Number(change.Earliest)} to {Number(change.Latest)})")
                : "";
        var what = change.What switch
        {
            TrialFeature.Rates => "firing rates",
            TrialFeature.TimeCourses => "time courses",
            _ => "shared fluctuations",
        };
        var split = Epoch.Begin(config, config.Analysis, "after", first - 1).Epochs.Select(epoch => $"--epoch {epoch}");
        yield return Warning.Of(
            "state_change",
            $"The responses change state near {noun} {first}{range}: their {what} differ before and after. "
                + $"To split there, give {string.Join(' ', split)}"
        ) with
        {
            Trial = first,
        };
    }
}
