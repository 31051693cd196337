using NoiseSynergy.Recordings.Model;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Recordings.Layouts.OpenEphys;

/// <summary>
/// Where a stream's sample numbers skip, because data was lost or recording paused. A sorter counts the samples that
/// are
/// in the file, so for its spikes the gaps are closed.
/// </summary>
internal sealed class SampleGaps
{
    // The first missing number, the next that is there, and how many are missing up to it.
    private readonly List<(double Start, double End, double Missing)> gaps = [];
    private readonly bool closed;

    public SampleGaps(IEnumerable<double> numbers, bool closed)
    {
        this.closed = closed;
        var (expected, missing) = (double.NaN, 0.0);
        foreach (var number in numbers)
        {
            if (number > expected)
            {
                gaps.Add((expected, number, missing += number - expected));
            }

            expected =
                gaps.Count <= Limits.OnsetsPerBatch
                    ? number + 1
                    : throw new InvalidDataException("its sample numbers are mostly gaps");
        }
    }

    public IEnumerable<(double Start, double End)> Spans =>
        gaps.Select(gap => closed ? (gap.End - gap.Missing, gap.End - gap.Missing) : (gap.Start, gap.End));

    /// <summary>A sample's number on the spikes' clock. Null for one that was not recorded.</summary>
    public double? Place(double? sample)
    {
        var last = gaps.FindLast(gap => gap.Start <= sample);
        return last.Missing > 0 && sample < last.End ? null : sample - (closed ? last.Missing : 0);
    }

    public void Warn(string? stream, ReadingNotes notes)
    {
        if (gaps.Count > 0)
        {
            notes.Warn(
                $"'{stream}' lacks {gaps[^1].Missing} samples, in {gaps.Count} gaps. Repeats with a gap are left out"
                    + $"{(closed ? ", and later triggers are moved to where a sorter finds them in the file" : "")}."
            );
        }
    }
}
