using System.Globalization;
using NoiseSynergy.Estimators;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Simulation.Retina;

/// <summary>The paper's generalized linear model of a retina, watching one movie again and again.</summary>
internal sealed class RetinaModel
{
    private readonly RetinaSettings settings;

    // exp(h^bias + h^stim + h^corr), as [cell][millisecond].
    private readonly float[][] odds;

    public RetinaModel(RetinaSettings settings, CancellationToken cancellation = default)
    {
        settings.Validate();
        (this.settings, Lattice) = (settings, new(settings.Cells));
        float Odds(float drive) => MathF.Exp((float)settings.Bias + drive);
        float[][] uncoupled = [.. StimulusDrive.Of(Lattice, settings).Select(cell => Array.ConvertAll(cell, Odds))];
        odds = CorrectiveField.Apply(uncoupled, Lattice, settings, cancellation);
    }

    public Lattice Lattice { get; }

    /// <summary>Repeats back to back on a 1 kHz clock. They are simulated as they are read.</summary>
    public Recording ToRecording(int repeats)
    {
        static Unit ToUnit(Position centre, int cell) => new(cell.ToString(CultureInfo.InvariantCulture), centre);
        long Start(int repeat) => (long)repeat * settings.Milliseconds;
        return new()
        {
            ClockRate = 1000,
            Units = [.. Lattice.Centres.Select(ToUnit)],
            Stimuli = [new Stimulus("movie", settings.Movie)],
            Onsets = [.. Enumerable.Range(0, repeats).Select(repeat => new Onset(Start(repeat), "movie"))],
            Spikes = Spikes(0, repeats),
            End = Start(repeats),
        };
    }

    public Raster ToRaster(int repeats, int binMilliseconds)
    {
        var raster = new Raster(settings.Milliseconds / binMilliseconds, repeats, settings.Cells);
        foreach (var spike in Spikes(0, repeats))
        {
            var (repeat, millisecond) = Math.DivRem(spike.Tick, settings.Milliseconds);
            var bin = (int)(millisecond / binMilliseconds);
            if (bin < raster.Bins)
            {
                raster.Set(bin, (int)repeat, (int)spike.Unit);
            }
        }

        return raster;
    }

    public IEnumerable<Spike> Spikes(int firstRepeat, int repeats) =>
        Enumerable
            .Range(0, (repeats + ParallelRepeats.Multiple - 1) / ParallelRepeats.Multiple)
            .SelectMany(block => Simulate(firstRepeat + block * ParallelRepeats.Multiple))
            .Take(repeats)
            .SelectMany(spikes => spikes);

    private List<Spike>[] Simulate(int firstRepeat)
    {
        var block = new ParallelRepeats(Lattice, ParallelRepeats.Multiple, new(settings.Seed, firstRepeat));
        List<Spike>[] spikes = [.. Enumerable.Range(0, block.Repeats).Select(_ => new List<Spike>())];
        var factors = new float[block.Repeats];
        for (var t = 0; t < settings.Milliseconds; t++, block.Advance())
        {
            for (var cell = 0; cell < settings.Cells; cell++)
            {
                block.Interaction(cell, (float)settings.Coupling, factors);
                block.Fire(cell, odds[cell][t], factors);
                var fired = block.Fired(cell);
                for (var r = 0; r < fired.Length; r++)
                {
                    if (fired[r] != 0)
                    {
                        spikes[r].Add(new((uint)cell, (long)(firstRepeat + r) * settings.Milliseconds + t));
                    }
                }
            }
        }

        return spikes;
    }
}
