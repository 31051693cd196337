// Estimates information inside your own acquisition program, with no server: dotnet run --project examples/Embedded
using System.Reactive.Linq;
using NoiseSynergy.Streaming;

var options = new LiveOptions
{
    ClockRate = 1000,
    Stimuli = new Dictionary<string, TimeSpan> { ["flash"] = TimeSpan.FromSeconds(2) },
};

// In place of a rig: one cell that prefers the first second of the stimulus, and a repeat every 25 ms.
var random = new Random(1);
var batches = Observable.Interval(TimeSpan.FromMilliseconds(25)).Take(40).Select(Repeat);

await batches
    .EstimateInformation(options)
    .Select(update => update.LastAnswered)
    .DistinctUntilChanged(estimate => estimate?.Repeats)
    .ForEachAsync(estimate =>
    {
        if (estimate?.Answer is { } answer)
        {
            var bits = FormattableString.Invariant($"{answer.Information.Value:0.000}");
            Console.WriteLine($"{estimate.Repeats} repeats: {bits} bit per bin. {answer.Summary}");
        }
    });

SpikeBatch Repeat(long number)
{
    var onset = 3000 * number;
    var bins = Enumerable.Range(0, 100).Where(bin => random.NextDouble() < (bin < 50 ? 0.9 : 0.1));
    long[] ticks = [.. bins.Select(bin => onset + 20 * bin)];
    return new()
    {
        Onsets = [new(onset)],
        Units = new int[ticks.Length],
        Ticks = ticks,
        Watermark = onset + 3000,
    };
}
