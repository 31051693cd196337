using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Admission;

/// <summary>The checks that a batch must pass whatever came before it.</summary>
internal static class BatchShape
{
    public static void Check(Batch batch)
    {
        if (batch.Source.Length > 0)
        {
            Names.Check(batch.Source, "source");
        }

        if (batch.ClockRun.Length > 0)
        {
            Names.Check(batch.ClockRun, "clock_run");
        }

        if (batch.Sequence == 0)
        {
            throw Refuse.Invalid($"sequence is 0 or missing. Number each source's batches from 1.");
        }

        if (batch.Units.Length != batch.Ticks.Length)
        {
            throw Refuse.Invalid(
                $"units has {batch.Units.Length} entries and ticks has {batch.Ticks.Length}. "
                    + $"Give one of each for every spike."
            );
        }

        static bool Unfit(string text) => text.Length > Limits.WarningLength || text.Any(char.IsControl);
        if (batch.Warnings.Count > Limits.WarningsPerBatch || batch.Warnings.Any(Unfit))
        {
            throw Refuse.Invalid(
                $"warnings holds at most {Limits.WarningsPerBatch} texts of "
                    + $"{Limits.WarningLength} characters, with no control characters."
            );
        }

        var onsets = batch.Onsets.Count + batch.Aborted.Count;
        if (batch.Ticks.Length > Limits.SpikesPerBatch || onsets > Limits.OnsetsPerBatch)
        {
            throw Refuse.OverLimit(
                $"A batch holds at most {Limits.SpikesPerBatch} ticks and {Limits.OnsetsPerBatch} onsets. Split it."
            );
        }
    }
}
