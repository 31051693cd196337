using NoiseSynergy.Recordings.Model;

namespace NoiseSynergy.Recordings.Readers;

/// <summary>One format: how to recognise it, and how to read it.</summary>
/// <param name="Recognise">Whether a file or folder has this format.</param>
/// <param name="Read">Fills in the units, the spikes and any triggers.</param>
/// <param name="ReadTriggers">Reads it as --onsets. Null, or gives null, if it holds no triggers.</param>
/// <param name="SpikesOnly">Leaves a file given as --onsets to a later reader, which sees only its container.</param>
internal sealed record Reader(
    Func<InputPath, bool> Recognise,
    Action<string, ReadOptions, SpikeFile> Read,
    Func<string, ReadOptions, ReadingNotes, TriggerFile?>? ReadTriggers = null,
    bool SpikesOnly = false
);
