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
        float[][] uncoupled =
        [
            .. StimulusDrive
                .Of(Lattice, settings)
                .Select(cell => Array.ConvertAll(cell, drive => MathF.Exp((float)settings.Bias + drive))),
        ];
        odds = CorrectiveField.Apply(uncoupled, Lattice, settings, cancellation);
    }

    public Lattice Lattice { get; }

    /// <summary>Repeats back to back on a 1 kHz clock. They are simulated as they are read.</summary>
    public Recording ToRecording(int repeats) =>
        new()
        {
            ClockRate = 1000,
            Units =
            [
                .. Lattice.Centres.Select(
                    (centre, cell) => new Unit(cell.ToString(CultureInfo.InvariantCulture), centre)
                ),
            ],
            Stimuli = [new Stimulus("movie", settings.Movie)],
            Onsets =
            [
                .. Enumerable
                    .Range(0, repeats)
                    .Select(repeat => new Onset((long)repeat * settings.Milliseconds, "movie")),
            ],
            Spikes = Spikes(repeats),
            End = (long)repeats * settings.Milliseconds,
        };

    public Raster ToRaster(int repeats, int binMilliseconds)
    {
        var raster = new Raster(settings.Milliseconds / binMilliseconds, repeats, settings.Cells);
        foreach (
            var spike in Spikes(repeats)
                .Where(spike => spike.Tick % settings.Milliseconds < raster.Bins * binMilliseconds)
        )
        {
            raster.Set(
                (int)(spike.Tick % settings.Milliseconds / binMilliseconds),
                (int)(spike.Tick / settings.Milliseconds),
                (int)spike.Unit
            );
        }

        return raster;
    }

    private IEnumerable<Spike> Spikes(int repeats) =>
        Enumerable
            .Range(0, (repeats + RepeatBlock.Multiple - 1) / RepeatBlock.Multiple)
            .SelectMany(block => Simulate(block * RepeatBlock.Multiple))
            .Take(repeats)
            .SelectMany(spikes => spikes);

    private List<Spike>[] Simulate(int firstRepeat)
    {
        var block = new RepeatBlock(Lattice, RepeatBlock.Multiple, new(settings.Seed, firstRepeat));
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
