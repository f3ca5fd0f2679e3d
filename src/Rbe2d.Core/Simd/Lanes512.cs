using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Rbe2d.Core.Simd;

/// <summary>AVX-512 registers.</summary>
internal readonly unsafe struct Lanes512<T> : ILanes<Lanes512<T>, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Vector512<T> lanes;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Lanes512(Vector512<T> lanes) => this.lanes = lanes;

    public static int Count => Vector512<T>.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512<T> operator +(Lanes512<T> a, Lanes512<T> b) => new(a.lanes + b.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512<T> operator -(Lanes512<T> a, Lanes512<T> b) => new(a.lanes - b.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512<T> operator *(Lanes512<T> a, Lanes512<T> b) => new(a.lanes * b.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512<T> All(T value) => new(Vector512.Create(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512<T> Load(T* source) => new(Vector512.Load(source));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(T* target, Lanes512<T> value) => value.lanes.Store(target);

    // Doubles are broadcast as floats: under .NET 10.0.12 their own instruction reads the wrong address at a small offset.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512<T> RepeatQuad(T* source) =>
        typeof(T) == typeof(float)
            ? new(Avx512F.BroadcastVector128ToVector512((float*)source).As<float, T>())
            : new(Avx512DQ.BroadcastVector256ToVector512((float*)source).As<float, T>());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512<T> SpreadRows(T* source) =>
        typeof(T) == typeof(float)
            ? new(Avx512F.PermuteVar16x32(
                Vector128.Load((float*)source).ToVector256Unsafe().ToVector512Unsafe(),
                Vector512.Create(0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3)).As<float, T>())
            : Join(Vector256.Create(source[0]), Vector256.Create(source[1]));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512<T> JoinQuads(T* source, nint offset0, nint offset1, nint offset2, nint offset3) =>
        typeof(T) == typeof(float)
            ? Join(
                Lanes256<T>.Join(Vector128.Load(source + offset0), Vector128.Load(source + offset1)),
                Lanes256<T>.Join(Vector128.Load(source + offset2), Vector128.Load(source + offset3)))
            : Join(Vector256.Load(source + offset0), Vector256.Load(source + offset1));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512<T> MultiplyAdd(Lanes512<T> a, Lanes512<T> b, Lanes512<T> c) =>
        typeof(T) == typeof(float)
            ? new(Avx512F.FusedMultiplyAdd(a.lanes.AsSingle(), b.lanes.AsSingle(), c.lanes.AsSingle()).As<float, T>())
            : new(Avx512F.FusedMultiplyAdd(a.lanes.AsDouble(), b.lanes.AsDouble(), c.lanes.AsDouble()).As<double, T>());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512<T> MultiplyAdd(Lanes512<T> a, Lanes512<T> b, Lanes512<T>* c) =>
        typeof(T) == typeof(float)
            ? new(Avx512F.FusedMultiplyAdd(a.lanes.AsSingle(), b.lanes.AsSingle(), Vector512.Load((float*)c)).As<float, T>())
            : new(Avx512F.FusedMultiplyAdd(a.lanes.AsDouble(), b.lanes.AsDouble(), Vector512.Load((double*)c)).As<double, T>());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512<T> MultiplySubtractFrom(Lanes512<T> a, Lanes512<T> b, Lanes512<T> c) =>
        typeof(T) == typeof(float)
            ? new(Avx512F.FusedMultiplyAddNegated(a.lanes.AsSingle(), b.lanes.AsSingle(), c.lanes.AsSingle()).As<float, T>())
            : new(Avx512F.FusedMultiplyAddNegated(a.lanes.AsDouble(), b.lanes.AsDouble(), c.lanes.AsDouble()).As<double, T>());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512<T> Min(Lanes512<T> a, Lanes512<T> b) => new(Vector512.MinNative(a.lanes, b.lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512<T> InverseSqrtEstimate(Lanes512<T> x) =>
        typeof(T) == typeof(float)
            ? new(Avx512F.ReciprocalSqrt14(x.lanes.AsSingle()).As<float, T>())
            : new((Vector512<double>.One / Vector512.Sqrt(x.lanes.AsDouble())).As<double, T>());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512<T> KeepIfLess(Lanes512<T> value, Lanes512<T> a, Lanes512<T> b) =>
        new(Vector512.ConditionalSelect(Vector512.LessThan(a.lanes, b.lanes), value.lanes, Vector512<T>.Zero));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512<T> KeepLanes(Lanes512<T> value, uint bits)
    {
        if (typeof(T) == typeof(float))
        {
            var floatBits = Vector512.Create(1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384, 32768);
            Vector512<T> keptFloats = Vector512.Equals(Vector512.Create((int)bits) & floatBits, floatBits).As<int, T>();
            return new(Vector512.ConditionalSelect(keptFloats, value.lanes, Vector512<T>.Zero));
        }

        var doubleBits = Vector512.Create(1L, 2, 4, 8, 16, 32, 64, 128);
        Vector512<T> kept = Vector512.Equals(Vector512.Create((long)bits) & doubleBits, doubleBits).As<long, T>();
        return new(Vector512.ConditionalSelect(kept, value.lanes, Vector512<T>.Zero));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool AnyLess(Lanes512<T> a, Lanes512<T> b) => Vector512.LessThanAny(a.lanes, b.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512<T> SumQuads(Lanes512<T> value)
    {
        Vector512<T> pairs = value.lanes + (typeof(T) == typeof(float)
            ? Avx512F.Permute4x32(value.lanes.AsSingle(), 0xB1).As<float, T>()
            : Avx512F.Permute4x64(value.lanes.AsDouble(), 0xB1).As<double, T>());
        return new(pairs + (typeof(T) == typeof(float)
            ? Avx512F.Permute4x32(pairs.AsSingle(), 0x4E).As<float, T>()
            : Avx512F.Permute4x64(pairs.AsDouble(), 0x4E).As<double, T>()));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Sum(Lanes512<T> value) => Vector512.Sum(value.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512<T> Phase(Lanes512<T> n, Lanes512<T> u, Lanes512<T> m, Lanes512<T> v)
    {
        if (typeof(T) == typeof(float))
        {
            return new(
                (Vector512.ConvertToSingle(n.lanes.AsInt32() * u.lanes.AsInt32() + m.lanes.AsInt32() * v.lanes.AsInt32())
                    * Turns.PerUnit).As<float, T>());
        }

        Vector512<double> turns = MultiplyAdd(n, u, m * v).lanes.AsDouble();
        return new((turns - Vector512.Round(turns)).As<double, T>());
    }

    /// <summary>See <see cref="Lanes256{T}.Join"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes512<T> Join(Vector256<T> lower, Vector256<T> upper) =>
        new(Avx512DQ.InsertVector256(lower.AsSingle().ToVector512Unsafe(), upper.AsSingle(), 1).As<float, T>());
}
