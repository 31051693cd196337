using System.Collections.Immutable;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Admission;

/// <summary>A repeat, by its stimulus's index and its onset.</summary>
internal readonly record struct RepeatKey(int Stimulus, long Onset);

/// <summary>A checked batch in the experiment's own terms and on its unbroken clock.</summary>
/// <param name="Source">Its sender.</param>
/// <param name="AllUnits">The experiment's units so far.</param>
/// <param name="Units">Indices into <paramref name="AllUnits"/>. The pipeline gives them back.</param>
/// <param name="Ticks">Including any that are wild. They may be those of the batch as sent.</param>
/// <param name="Onsets">Those not known before.</param>
/// <param name="Aborted">The repeats that the sender aborted.</param>
/// <param name="NewestSpike">
/// The latest spike, of this batch or an earlier one, that this batch makes believable.
/// </param>
/// <param name="Watermark">Null if there was none, or it is not believable yet.</param>
internal sealed record AdmittedBatch(
    string Source,
    ImmutableList<Unit> AllUnits,
    Column<ushort> Units,
    Column<long> Ticks,
    RepeatKey[] Onsets,
    RepeatKey[] Aborted,
    long? NewestSpike,
    long? Watermark
)
{
    /// <summary>Batches just before this one are lost.</summary>
    public bool AfterGap { get; init; }

    /// <summary>The rig's clock started again just before this batch.</summary>
    public bool AfterReset { get; init; }
}
