using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace NoiseSynergy.Estimators.Numerics;

/// <summary>Zeros that start on a cache line and never move, so that no vector lies across two lines.</summary>
internal readonly unsafe struct AlignedBuffer<T>
    where T : unmanaged
{
    private const int Line = 64;

    private readonly T[] storage;

    public AlignedBuffer(int length)
    {
        storage = GC.AllocateArray<T>(length + Line / sizeof(T), pinned: true);
        var first = (byte*)Unsafe.AsPointer(ref MemoryMarshal.GetArrayDataReference(storage));
        Start = (T*)(first + (-(nint)first & (Line - 1)));
    }

    /// <summary>Valid for as long as the owner of this buffer is referenced.</summary>
    public T* Start { get; }
}
