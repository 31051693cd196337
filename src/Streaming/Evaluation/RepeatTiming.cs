using NoiseSynergy.Estimators.Diagnostics;
using NoiseSynergy.Streaming.Binning;
using NoiseSynergy.Streaming.Model;
using static System.FormattableString;

namespace NoiseSynergy.Streaming.Evaluation;

/// <summary>The shifts of one stimulus's usable repeats, from all units that are not excluded.</summary>
internal sealed class RepeatTiming
{
    private readonly Source source;
    private readonly Latencies latencies;
    private readonly Dictionary<long, int> places;
    private readonly int[] takenOut;

    private RepeatTiming(Selection timed)
    {
        (source, var stimulus) = (timed.Source, timed.Stimuli[0]);
        SpikeSteps[] repeats = [.. stimulus.Repeats.Select(repeat => repeat.Steps!)];
        var bound = repeats.Min(steps => steps.Bound);
        var units = timed.Units.Where(unit => SpikeSteps.RankOf(source.Data.Units[unit].Name) < bound);
        latencies = Latencies.Of(
            units.Select(unit => Array.ConvertAll(repeats, steps => steps.Of(unit))),
            repeats.Length,
            stimulus.Accumulator.Bins
        );
        places = stimulus.Repeats.Index().ToDictionary(at => at.Item.Onset, at => at.Index);
        takenOut = source.Data.Realigns ? latencies.Corrections() : new int[places.Count];

        // A sixteenth of a bin is not missed.
        static int Lacking(int steps) => (Math.Max(0, steps) + Latencies.StepsPerBin - 2) / Latencies.StepsPerBin;
        WholeBins = Lacking(-takenOut.Min())..^Lacking(takenOut.Max());
    }

    /// <summary>Those that every repeat still covers once it is realigned.</summary>
    public Range WholeBins { get; }

    private double Step => source.Data.BinWidth.Seconds / Latencies.StepsPerBin;

    /// <summary>Null if its repeats are too few or too short.</summary>
    public static RepeatTiming? Of(Selection timed) =>
        timed.Stimuli[0].Repeats is { Count: >= Latencies.FewestRepeats } and [{ Steps: not null }, ..]
            ? new(timed)
            : null;

    /// <summary>In steps. Nothing is taken out of a repeat that is not used.</summary>
    public int TakenOut(RepeatCounts repeat) => places.TryGetValue(repeat.Onset, out var place) ? takenOut[place] : 0;

    public Timing Describe(SelectedRepeats chosen)
    {
        var own = LatenciesOf(chosen);
        return new(
            chosen.Stimulus,
            chosen.Numbers,
            Array.ConvertAll(own.Shifts, shift => shift * Step),
            [.. chosen.Repeats.Select(repeat => TakenOut(repeat) * Step)]
        )
        {
            Error = own.Error * Step,
            Jitter = own.Jitter * Step,
            Creep = own.Creep * Step,
        };
    }

    public IEnumerable<Warning> Warnings(SelectedRepeats chosen)
    {
        var remedy =
            source.SetUp.Grain?.AllowsRealigning(source.Data.BinWidth) == false
                ? "analyse the spike times and not bins of them, with --realign"
                : "take it out with --realign";
        var advice = $"That passes for noise correlation. If it is a fault and not biology, {remedy}.";

        var own = LatenciesOf(chosen);
        string Time(double steps) => Invariant($"{1000 * Math.Abs(steps) * Step:0.#} ms");
        if (own.JitterMatters && !source.Data.Realigns)
        {
            yield return Warning.Of(
                "trigger_jitter",
                $"The timing of whole repeats has a jitter of {Time(own.Jitter)}, as from an unsteady trigger. {advice}"
            );
        }

        if (own.CreepMatters && !source.Data.Realigns)
        {
            yield return Warning.Of(
                "latency_creep",
                $"The latency creeps: responses come {Time(own.Creep)} {(own.Creep > 0 ? "later" : "earlier")} "
                    + $"in the last repeats than in the first. {advice}"
            );
        }
    }

    private Latencies LatenciesOf(SelectedRepeats chosen) =>
        latencies.Of([.. chosen.Repeats.Select(repeat => places[repeat.Onset])]);
}
