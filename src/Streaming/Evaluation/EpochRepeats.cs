using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Evaluation;

/// <summary>Says which repeats belong to an epoch. Numbers and times are all turned into onsets, in seconds.</summary>
internal static class EpochRepeats
{
    /// <summary>[epoch][stimulus], of the usable repeats.</summary>
    public static SelectedRepeats[][] All(EvaluationInput input, SelectedRepeats[] usable)
    {
        var epochs = input.Config.Analysis.Epochs;
        var trials = epochs.Count > 0 ? input.Source.Onsets() : [];
        double Seconds(long tick) => tick / input.Config.ClockRate;
        double Onset(Epoch epoch, SelectedRepeats stimulus, int after) =>
            after >= (epoch.OfTrials ? trials.Length : stimulus.Accumulator.Repeats.Count)
                ? double.PositiveInfinity
                : Seconds(epoch.OfTrials ? trials[after] : stimulus.Accumulator.Repeats[after].Onset);
        double Start(Epoch epoch, SelectedRepeats stimulus) =>
            epoch.Started is { } tick ? Seconds(tick)
            : epoch.IsTimed ? epoch.Start?.Seconds ?? double.NegativeInfinity
            : Onset(epoch, stimulus, epoch.First - 1);
        SelectedRepeats In(Epoch epoch, int place, SelectedRepeats stimulus)
        {
            var start = Start(epoch, stimulus);
            var next = epochs
                .Select(other => Start(other, stimulus))
                .Where((later, other) => later > start || (later == start && other > place))
                .Append(double.PositiveInfinity)
                .Min();
            var end = epoch.End?.Seconds ?? (epoch.Last > 0 ? Onset(epoch, stimulus, epoch.Last) : next);
            return stimulus.Where(index =>
                Seconds(stimulus.Repeats[index].Onset) is var onset && onset >= start && onset < end
            );
        }

        return [.. epochs.Select((epoch, place) => Array.ConvertAll(usable, stimulus => In(epoch, place, stimulus)))];
    }
}
