using System.Collections.ObjectModel;

namespace NoiseSynergy.Streaming.Model;

/// <summary>A list that can be a field of a record, since it is equal to any with equal items.</summary>
internal sealed class ValueList<T>(IEnumerable<T> items) : ReadOnlyCollection<T>([.. items])
{
    public override bool Equals(object? obj) => obj is ValueList<T> other && this.SequenceEqual(other);

    public override int GetHashCode() => Count;
}
