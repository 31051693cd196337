using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Simulation.Retina;

/// <summary>The free parameters of the paper's generalized linear model (appendix C).</summary>
internal sealed record RetinaSettings
{
    public const int MostCells = 4096;
    public const int FrameMilliseconds = 10;

    /// <summary>The model keeps several floats for each, so this many take over a gigabyte.</summary>
    private const double MostCellMilliseconds = 1e8;

    public int Cells { get; init; } = 5;

    /// <summary>The length of the movie: a whole number of 10 ms frames.</summary>
    public Duration Movie { get; init; } = Duration.FromSeconds(10);

    /// <summary>J⁰ between nearest neighbours, which sets the noise correlations.</summary>
    public double Coupling { get; init; } = 2;

    /// <summary>c₀, from 0 to 1, which sets the stimulus correlations.</summary>
    public double SpatialCorrelation { get; init; } = 0.5;

    /// <summary>α_s: the standard deviation of the stimulus's drive, in log-odds.</summary>
    public double Drive { get; init; } = 0.5;

    /// <summary>The log-odds of a spike in one millisecond without drive. −4 gives about 17 spikes a second.</summary>
    public double Bias { get; init; } = -4;

    /// <summary>
    /// How many repeats each step of the corrective field is fitted on. Null for as many as take a second or two.
    /// </summary>
    public int? FittingRepeats { get; init; }

    public int Seed { get; init; } = 1;

    public int Milliseconds => (int)(Movie.Nanoseconds / 1_000_000);

    public void Validate()
    {
        const long Frame = FrameMilliseconds * 1_000_000;
        if (Movie.Nanoseconds < 2 * Frame || Movie.Nanoseconds % Frame != 0)
        {
            throw Refuse.Invalid(
                $"--duration is {Movie}, but the movie must be a whole number of 10ms frames, and at least two."
            );
        }

        if (Cells * Movie.Seconds * 1000 > MostCellMilliseconds)
        {
            throw Refuse.OverLimit(
                $"--cells times --duration is limited to {MostCellMilliseconds / 1000:0} cell-seconds. "
                    + $"Lower one of them."
            );
        }
    }
}
