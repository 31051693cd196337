using NoiseSynergy.Benchmarks.Validation;
using NoiseSynergy.Estimators;
using NoiseSynergy.Simulation.Populations;
using NoiseSynergy.Streaming.Evaluation;

namespace NoiseSynergy.Benchmarks.Speed;

/// <summary>Answers that are carried on or refitted from the last fit, beside fresh ones and the truth.</summary>
internal static class CarriedSpeed
{
    private const int Fitted = 50,
        Seeds = 3;

    private static readonly int[] Added = [1, 3, 10];

    private static readonly string[] Populations =
    [
        "moderate",
        "limited-200",
        "switching-24",
        "up-down-60",
        "blind-256",
        "counts-limited-40",
        "movie-retina-160",
    ];

    public static async Task RunAsync()
    {
        Markdown.Header(
            $"Population, {Fitted} repeats and then {string.Join(", ", Added)} more",
            "Carried on",
            "Times faster",
            "Difference / half-width, RMS",
            "Largest",
            "RMS between the two fits",
            "Covered",
            "Covered afresh",
            "A refit: times faster",
            "Difference / half-width, RMS"
        );
        foreach (var population in Populations.Select(Catalogue.Named))
        {
            List<Pair> pairs = [];
            for (var seed = 1; seed <= Seeds; seed++)
            {
                pairs.AddRange(await PairsAsync(population, seed));
            }

            Pair[] carried = [.. pairs.Where(pair => pair.Carried is not null)];
            double[] Differences(Func<Pair, MethodEstimate> other) =>
                [
                    .. from pair in carried
                    from quantity in Quantity.Both
                    let fresh = quantity.Of(pair.Fresh)
                    select Math.Abs(quantity.Of(other(pair)).Value - fresh.Value) / fresh.HalfWidth!.Value,
                ];
            static string Rms(double[] values) =>
                $"{Math.Sqrt(values.DefaultIfEmpty().Average(each => each * each)):0.00}";
            var differences = Differences(pair => pair.Carried!);
            string Covered(Func<Pair, MethodEstimate> answer) =>
                $"{carried.Sum(pair => pair.Covers(answer(pair)))} of {differences.Length}";
            Markdown.Row(
                population.Name,
                $"{carried.Length} of {pairs.Count}",
                $"{pairs.Select(pair => pair.Speedup).Percentile(0.5):0}",
                Rms(differences),
                $"{differences.DefaultIfEmpty().Max():0.00}",
                Rms(Differences(pair => pair.Fitted)),
                Covered(pair => pair.Carried!),
                Covered(pair => pair.Fresh),
                $"{pairs.Where(pair => pair.Refit is not null).Select(pair => pair.RefitSpeedup).Percentile(0.5):0.0}",
                Rms([
                    .. from pair in pairs
                    where pair.Refit is not null
                    from quantity in Quantity.Both
                    let fresh = quantity.Of(pair.Fresh)
                    select (quantity.Of(pair.Refit).Value - fresh.Value) / fresh.HalfWidth!.Value,
                ])
            );
        }
    }

    private static async Task<Pair[]> PairsAsync(Population population, int seed)
    {
        var raster = population.Sample(Fitted + Added[^1], seed);
        var analysis = new Streaming.Model.Analysis { Methods = Methods.Decoder, Counts = raster.HasCounts };
        var inputs = await raster.ToRecording().InputsByRepeatsAsync(analysis);
        var (evaluator, truth) = (new Evaluator(), population.Truth(seed));
        var (fitted, _) = Answer(() => evaluator.Estimate(inputs[Fitted], Kind.Answer));
        var pairs = Array.ConvertAll(Added, added =>
        {
            var input = inputs[Fitted + added];
            evaluator.Compute(input, Kind.Quick);
            var (carried, warm) = Answer(() => evaluator.Estimate(input, Kind.Carried));
            var (fresh, cold) = Answer(() => new Evaluator().Estimate(input, Kind.Answer));
            return new Pair(fitted!, carried, fresh!, cold / warm, new(truth.Information, truth.NoiseSynergy))
            {
                FreshSeconds = cold,
            };
        });

        // Ten more repeats are too many to go on from the fit.
        foreach (var i in new[] { 0, 1 })
        {
            var (refit, seconds) = Answer(() => evaluator.Estimate(inputs[Fitted + Added[i]], Kind.Answer));
            pairs[i] = pairs[i] with { Refit = refit, RefitSpeedup = pairs[i].FreshSeconds / seconds };
        }

        return pairs;
    }

    private static (MethodEstimate? Values, double Seconds) Answer(Func<Estimate> evaluate) =>
        Timing.Of(() => evaluate() is { Answer: not null } answered ? answered.Lead : null);

    private sealed record Pair(
        MethodEstimate Fitted,
        MethodEstimate? Carried,
        MethodEstimate Fresh,
        double Speedup,
        PointEstimate Truth
    )
    {
        public double FreshSeconds { get; init; }

        public MethodEstimate? Refit { get; init; }

        public double RefitSpeedup { get; init; }

        public int Covers(MethodEstimate answer) =>
            new[] { (answer.Information, Truth.Information), (answer.NoiseSynergy, Truth.NoiseSynergy) }.Count(each =>
                each.Item1.Low <= each.Item2 && each.Item2 <= each.Item1.High
            );
    }
}
