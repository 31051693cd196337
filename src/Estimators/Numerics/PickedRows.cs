using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace NoiseSynergy.Estimators.Numerics;

/// <summary>
/// Some rows of a <see cref="FloatRows"/>, and the loops in which a decoder spends most of its time.
/// </summary>
/// <param name="first">Where row 0 starts.</param>
/// <param name="stride">The length of a row with its padding.</param>
/// <param name="index">The rows' numbers, or null for the first ones.</param>
/// <param name="count">How many there are.</param>
internal readonly unsafe struct PickedRows(float* first, nint stride, int* index, nint count)
{
    // So many sums stay in registers, and hide the latency of a multiply-add.
    private const int VectorsAtOnce = 8;

    private float* this[nint j]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => first + (index is null ? j : index[j]) * stride;
    }

    /// <summary>target = start + the rows times their weights. Wide vectors give the same result to the bit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Sum(float* target, float* start, float* weights, bool wide)
    {
        var (rows, at) = (this, (nint)0);
        for (
            ;
            wide && at + VectorsAtOnce * Vector512<float>.Count <= stride;
            at += VectorsAtOnce * Vector512<float>.Count
        )
        {
            rows.Sum<Vector512<float>>(VectorsAtOnce, target, start, weights, at);
        }

        for (; at + VectorsAtOnce * Vector<float>.Count <= stride; at += VectorsAtOnce * Vector<float>.Count)
        {
            rows.Sum<Vector<float>>(VectorsAtOnce, target, start, weights, at);
        }

        // Each call is compiled for its number of vectors.
        while ((stride - at) / Vector<float>.Count is > 0 and var left)
        {
            at += left switch
            {
                >= 6 => rows.Sum<Vector<float>>(6, target, start, weights, at),
                >= 4 => rows.Sum<Vector<float>>(4, target, start, weights, at),
                >= 2 => rows.Sum<Vector<float>>(2, target, start, weights, at),
                _ => rows.Sum<Vector<float>>(1, target, start, weights, at),
            };
        }
    }

    /// <summary>target −= ln of the product of 1 + each row times its weight. That must fit a float.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SubtractLogOfProduct(float* target, float* weights)
    {
        var (rows, length, all, lanes) = (this, stride, count, (nint)Vector<float>.Count);
        for (nint at = 0; at < length; at += 4 * lanes)
        {
            // Past the row's end, its last vector is worked out again.
            var last = length - lanes - at;
            var (second, third, fourth) = (Math.Min(lanes, last), Math.Min(2 * lanes, last), Math.Min(3 * lanes, last));
            Vector<float> a = Vector<float>.One,
                b = a,
                c = a,
                d = a;
            for (nint j = 0; j < all; j++)
            {
                var x = rows[j] + at;
                var weight = new Vector<float>(weights[j]);
                a = Vector.MultiplyAddEstimate(Vector.Load(x) * weight, a, a);
                b = Vector.MultiplyAddEstimate(Vector.Load(x + second) * weight, b, b);
                c = Vector.MultiplyAddEstimate(Vector.Load(x + third) * weight, c, c);
                d = Vector.MultiplyAddEstimate(Vector.Load(x + fourth) * weight, d, d);
            }

            var y = target + at;
            (a, b) = (Vector.Load(y) - VectorFunctions.Log(a), Vector.Load(y + second) - VectorFunctions.Log(b));
            (c, d) = (
                Vector.Load(y + third) - VectorFunctions.Log(c),
                Vector.Load(y + fourth) - VectorFunctions.Log(d)
            );
            a.Store(y);
            b.Store(y + second);
            c.Store(y + third);
            d.Store(y + fourth);
        }
    }

    /// <summary>Adds to each row the source times that row's weight.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(float* source, float* weights)
    {
        var (rows, length, all) = (this, stride, count);
        for (nint j = 0; j < all; j++)
        {
            var row = rows[j];
            var weight = new Vector<float>(weights[j]);
            for (nint at = 0; at < length; at += Vector<float>.Count)
            {
                Vector.MultiplyAddEstimate(Vector.Load(source + at), weight, Vector.Load(row + at)).Store(row + at);
            }
        }
    }

    /// <summary>Each row's dot product with another. Four at a time share its loads.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Dots(float* other, float* results)
    {
        var (rows, length, last) = (this, stride, count - 1);
        for (nint i = 0; i <= last; i += 4)
        {
            var (j, k, l) = (Math.Min(i + 1, last), Math.Min(i + 2, last), Math.Min(i + 3, last));
            float* p = rows[i],
                q = rows[j],
                r = rows[k],
                s = rows[l];
            Vector<float> a = default,
                b = default,
                c = default,
                d = default;
            for (nint at = 0; at < length; at += Vector<float>.Count)
            {
                var x = Vector.Load(other + at);
                a = Vector.MultiplyAddEstimate(Vector.Load(p + at), x, a);
                b = Vector.MultiplyAddEstimate(Vector.Load(q + at), x, b);
                c = Vector.MultiplyAddEstimate(Vector.Load(r + at), x, c);
                d = Vector.MultiplyAddEstimate(Vector.Load(s + at), x, d);
            }

            (results[i], results[j], results[k], results[l]) = (
                Vector.Sum(a),
                Vector.Sum(b),
                Vector.Sum(c),
                Vector.Sum(d)
            );
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T MultiplyAdd<T>(T* x, float weight, T sum)
        where T : unmanaged =>
        typeof(T) == typeof(Vector<float>)
            ? (T)(object)Vector.MultiplyAddEstimate(*(Vector<float>*)x, new(weight), (Vector<float>)(object)sum)
            : (T)
                (object)
                    Vector512.MultiplyAddEstimate(
                        *(Vector512<float>*)x,
                        Vector512.Create(weight),
                        (Vector512<float>)(object)sum
                    );

    // Returns how many columns it covered.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Sum<T>(int vectors, float* target, float* start, float* weights, nint at)
        where T : unmanaged
    {
        var y = (T*)(start + at);
        T a = y[0],
            b = vectors > 1 ? y[1] : a,
            c = vectors > 2 ? y[2] : a,
            d = vectors > 2 ? y[3] : a,
            e = vectors > 4 ? y[4] : a,
            f = vectors > 4 ? y[5] : a,
            g = vectors > 6 ? y[6] : a,
            h = vectors > 6 ? y[7] : a;
        for (nint j = 0; j < count; j++)
        {
            var x = (T*)(this[j] + at);
            var weight = weights[j];
            a = MultiplyAdd(x, weight, a);
            b = vectors > 1 ? MultiplyAdd(x + 1, weight, b) : b;
            c = vectors > 2 ? MultiplyAdd(x + 2, weight, c) : c;
            d = vectors > 2 ? MultiplyAdd(x + 3, weight, d) : d;
            e = vectors > 4 ? MultiplyAdd(x + 4, weight, e) : e;
            f = vectors > 4 ? MultiplyAdd(x + 5, weight, f) : f;
            g = vectors > 6 ? MultiplyAdd(x + 6, weight, g) : g;
            h = vectors > 6 ? MultiplyAdd(x + 7, weight, h) : h;
        }

        // What was not summed is written first, and then over.
        y = (T*)(target + at);
        var last = vectors - 1;
        y[Math.Min(7, last)] = h;
        y[Math.Min(6, last)] = g;
        y[Math.Min(5, last)] = f;
        y[Math.Min(4, last)] = e;
        y[Math.Min(3, last)] = d;
        y[Math.Min(2, last)] = c;
        y[Math.Min(1, last)] = b;
        y[0] = a;
        return vectors * sizeof(T) / sizeof(float);
    }
}
