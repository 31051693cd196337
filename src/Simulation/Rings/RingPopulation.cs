using MathNet.Numerics.Distributions;
using NoiseSynergy.Estimators;
using NoiseSynergy.Simulation.Exact;

namespace NoiseSynergy.Simulation.Rings;

/// <summary>
/// Units in rings of eight, with Ising couplings to their first and (at 0.4 of the strength) second neighbours. Each
/// bin draws a Gaussian drive for every unit. The probability of any response is known exactly.
/// </summary>
/// <param name="Rings">An eighth of the number of units.</param>
/// <param name="Coupling">Between first neighbours, in log-odds.</param>
/// <param name="Bias">The log-odds of firing without drive.</param>
/// <param name="Drive">The drive's standard deviation.</param>
/// <param name="DriveCorrelation">The correlation of consecutive units' drives.</param>
/// <param name="SharedGain">
/// Each presentation of each bin adds this, nothing, or minus this to all units' log-odds.
/// </param>
/// <param name="OnOff">Every other ring is driven the opposite way, like ON and OFF cells.</param>
internal sealed record RingPopulation(
    int Rings,
    double Coupling,
    double Bias,
    double Drive,
    double DriveCorrelation,
    double SharedGain = 0,
    bool OnOff = false
)
{
    public const int RingSize = 8;

    private const int Words = 1 << RingSize;
    private const double SecondNeighbourShare = 0.4;

    /// <summary>The populations that the estimators are validated on.</summary>
    public static IReadOnlyDictionary<string, RingPopulation> Scenarios { get; } =
        new OrderedDictionary<string, RingPopulation>
        {
            ["independent"] = new(3, 0, -3.3, 1.2, 0.6),
            ["moderate"] = new(3, 0.7, -3.3, 1.2, 0.6),
            ["inhibitory"] = new(3, -0.8, -2.8, 1.2, 0.6),
            ["sparse"] = new(3, 0.7, -5, 2.2, 0.7),
            ["strong"] = new(3, 1.3, -4, 1.2, 0.6),
            ["shared-gain"] = new(3, 0, -3.2, 1.2, 0.6, SharedGain: 1),
            ["full-field"] = new(3, 0.7, -4.5, 2, 0.995),
            ["full-field-96"] = new(12, 0.7, -4.5, 2, 0.995),
            ["on-off"] = new(6, 0.7, -4.5, 2, 0.995, OnOff: true),
            ["inhibited-full-field"] = new(6, -0.8, -4, 2, 0.99),
            ["gain-and-coupling"] = new(4, 0.5, -3.5, 1.3, 0.9, SharedGain: 0.8),
            ["dense"] = new(3, 0.4, -1.5, 1, 0.7),
        };

    public int Units => Rings * RingSize;

    public IReadOnlyList<double> Gains => SharedGain == 0 ? [0] : [-SharedGain, 0, SharedGain];

    public Raster Sample(int bins, int repeats, int seed)
    {
        var (random, stimuli) = (new Random(seed + 1_000_003), new Random(seed));
        var raster = new Raster(bins, repeats, Units);
        for (var bin = 0; bin < bins; bin++)
        {
            var probabilities = DrawStimulus(stimuli);
            for (var repeat = 0; repeat < repeats; repeat++)
            {
                var words = DrawResponse(probabilities, random);
                for (var unit = 0; unit < Units; unit++)
                {
                    if ((words[unit / RingSize] >> (unit % RingSize) & 1) != 0)
                    {
                        raster.Set(bin, repeat, unit);
                    }
                }
            }
        }

        return raster;
    }

    /// <summary>Given <c>new Random(seed)</c>, it has the stimulus values that <see cref="Sample"/> shows.</summary>
    public ResponseModel Model(int bins, Random random)
    {
        double[][][][] stimuli = [.. Enumerable.Range(0, bins).Select(_ => DrawStimulus(random))];
        Block Ring(int ring) => new(RingSize, Gains.Count, bins, (gain, bin) => stimuli[bin][gain][ring]);
        double[] weights = [.. Gains.Select(_ => 1.0 / Gains.Count)];
        var model = new ResponseModel(bins, new Circuit(weights, [.. Enumerable.Range(0, Rings).Select(Ring)]));
        return Coupling == 0 && SharedGain == 0 ? model.WithIndependentUnits() : model;
    }

    /// <summary>One stimulus value, as the probabilities [gain][ring][word].</summary>
    private double[][][] DrawStimulus(Random random)
    {
        var fields = new double[Units];
        var z = Normal.Sample(random, 0, 1);
        for (var unit = 0; unit < Units; unit++)
        {
            fields[unit] = Bias + (OnOff && unit / RingSize % 2 == 1 ? -Drive : Drive) * z;
            z = DriveCorrelation * z + Math.Sqrt(1 - DriveCorrelation * DriveCorrelation) * Normal.Sample(random, 0, 1);
        }

        return
        [
            .. Gains.Select(gain => fields.Chunk(RingSize).Select(ring => WordProbabilities(ring, gain)).ToArray()),
        ];
    }

    /// <summary>One response to a stimulus value, as a word for each ring.</summary>
    private static int[] DrawResponse(double[][][] probabilities, Random random) =>
        Array.ConvertAll(probabilities[random.Next(probabilities.Length)], ring => DrawWord(ring, random));

    private static int DrawWord(double[] probabilities, Random random)
    {
        var (word, left) = (0, random.NextDouble());
        while (word < Words - 1 && (left -= probabilities[word]) > 0)
        {
            word++;
        }

        return word;
    }

    // Each word's weight follows from that of the word without its highest unit.
    private double[] WordProbabilities(double[] fields, double gain)
    {
        var weights = new double[Words];
        weights[0] = 1;
        var (first, second) = (Math.Exp(Coupling), Math.Exp(SecondNeighbourShare * Coupling));
        for (var unit = 0; unit < RingSize; unit++)
        {
            var odds = Math.Exp(fields[unit] + gain);
            for (var rest = 0; rest < 1 << unit; rest++)
            {
                double With(int step, double factor) =>
                    (rest >> ((unit + RingSize + step) % RingSize) & 1) != 0 ? factor : 1;
                weights[rest | 1 << unit] =
                    weights[rest] * odds * With(-1, first) * With(1, first) * With(-2, second) * With(2, second);
            }
        }

        var total = weights.Sum();
        return Array.ConvertAll(weights, weight => weight / total);
    }
}
