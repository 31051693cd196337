using System.Collections.Immutable;

namespace NoiseSynergy.Streaming.Events;

/// <summary>A repeat, by its stimulus's index and its onset.</summary>
internal readonly record struct RepeatKey(int Stimulus, long Onset);

/// <summary>A checked batch in the experiment's own terms: its spikes' units are indices into <paramref name="AllUnits"/>.</summary>
internal sealed record AdmittedBatch(
    string Source, ImmutableList<Unit> AllUnits, ushort[] Units, long[] Ticks, RepeatKey[] Onsets, RepeatKey[] Aborted, long? Watermark);
