using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Evaluation;

/// <summary>Says which repeats belong to an epoch. Numbers and times are all turned into onsets, in seconds.</summary>
internal sealed class EpochRepeats(EvaluationInput input)
{
    private readonly SelectedRepeats[] usable = SelectedRepeats.Usable(input);
    private readonly long[] trials = Trials(input);

    /// <summary>
    /// The onsets of all closed repeats, of whatever stimulus. A trial's number is its place here, from 1.
    /// </summary>
    public static long[] Trials(EvaluationInput input) =>
        [.. input.Data.Stimuli.SelectMany(stimulus => stimulus.Repeats).Select(repeat => repeat.Onset).Order()];

    /// <summary>One for each stimulus.</summary>
    public SelectedRepeats[] Of(int epoch) => Array.ConvertAll(usable, stimulus =>
        {
            var epochs = input.Config.Analysis.Epochs;
            double[] starts =
            [
                .. epochs.Select(each =>
                    each.IsTimed
                        ? each.Start?.Seconds ?? double.NegativeInfinity
                        : Onset(each, stimulus, each.First - 1)
                ),
            ];
            var next = starts
                .Where((start, other) => start > starts[epoch] || (start == starts[epoch] && other > epoch))
                .Append(double.PositiveInfinity)
                .Min();
            var end = epochs[epoch].End?.Seconds
                ?? (epochs[epoch].Last > 0 ? Onset(epochs[epoch], stimulus, epochs[epoch].Last) : next);
            return stimulus.Where(index =>
                Seconds(stimulus.Repeats[index].Onset) is var onset && onset >= starts[epoch] && onset < end
            );
        });

    private double Seconds(long tick) => tick / input.Config.ClockRate;

    private double Onset(Epoch epoch, SelectedRepeats stimulus, int after) =>
        after >= (epoch.OfTrials ? trials.Length : stimulus.Accumulator.Repeats.Count)
            ? double.PositiveInfinity
            : Seconds(epoch.OfTrials ? trials[after] : stimulus.Accumulator.Repeats[after].Onset);
}
