using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Rbe2d.Core.Simd;

/// <summary>AVX2 registers.</summary>
internal readonly unsafe struct Lanes256<T> : ILanes<Lanes256<T>, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Vector256<T> lanes;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Lanes256(Vector256<T> lanes) => this.lanes = lanes;

    public static int Count => Vector256<T>.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes256<T> operator +(Lanes256<T> a, Lanes256<T> b) => new(a.lanes + b.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes256<T> operator -(Lanes256<T> a, Lanes256<T> b) => new(a.lanes - b.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes256<T> operator *(Lanes256<T> a, Lanes256<T> b) => new(a.lanes * b.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes256<T> All(T value) => new(Vector256.Create(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes256<T> Load(T* source) => new(Vector256.Load(source));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(T* target, Lanes256<T> value) => value.lanes.Store(target);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes256<T> RepeatQuad(T* source) =>
        typeof(T) == typeof(float) ? new(Avx.BroadcastVector128ToVector256((float*)source).As<float, T>()) : Load(source);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes256<T> SpreadRows(T* source) =>
        typeof(T) == typeof(float)
            ? new(Join(Vector128.Create(source[0]), Vector128.Create(source[1])))
            : All(*source);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes256<T> JoinQuads(T* source, nint offset0, nint offset1, nint offset2, nint offset3) =>
        typeof(T) == typeof(float)
            ? new(Join(Vector128.Load(source + offset0), Vector128.Load(source + offset1)))
            : Load(source + offset0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes256<T> MultiplyAdd(Lanes256<T> a, Lanes256<T> b, Lanes256<T> c) =>
        typeof(T) == typeof(float)
            ? new(Fma.MultiplyAdd(a.lanes.AsSingle(), b.lanes.AsSingle(), c.lanes.AsSingle()).As<float, T>())
            : new(Fma.MultiplyAdd(a.lanes.AsDouble(), b.lanes.AsDouble(), c.lanes.AsDouble()).As<double, T>());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes256<T> MultiplyAdd(Lanes256<T> a, Lanes256<T> b, Lanes256<T>* c) =>
        typeof(T) == typeof(float)
            ? new(Fma.MultiplyAdd(a.lanes.AsSingle(), b.lanes.AsSingle(), Vector256.Load((float*)c)).As<float, T>())
            : new(Fma.MultiplyAdd(a.lanes.AsDouble(), b.lanes.AsDouble(), Vector256.Load((double*)c)).As<double, T>());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes256<T> MultiplySubtractFrom(Lanes256<T> a, Lanes256<T> b, Lanes256<T> c) =>
        typeof(T) == typeof(float)
            ? new(Fma.MultiplyAddNegated(a.lanes.AsSingle(), b.lanes.AsSingle(), c.lanes.AsSingle()).As<float, T>())
            : new(Fma.MultiplyAddNegated(a.lanes.AsDouble(), b.lanes.AsDouble(), c.lanes.AsDouble()).As<double, T>());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes256<T> Min(Lanes256<T> a, Lanes256<T> b) => new(Vector256.MinNative(a.lanes, b.lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes256<T> InverseSqrtEstimate(Lanes256<T> x) =>
        typeof(T) == typeof(float)
            ? new(Avx.ReciprocalSqrt(x.lanes.AsSingle()).As<float, T>())
            : new((Vector256<double>.One / Vector256.Sqrt(x.lanes.AsDouble())).As<double, T>());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes256<T> KeepIfLess(Lanes256<T> value, Lanes256<T> a, Lanes256<T> b) =>
        new(Vector256.LessThan(a.lanes, b.lanes) & value.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes256<T> KeepLanes(Lanes256<T> value, uint bits)
    {
        if (typeof(T) == typeof(float))
        {
            var floatBits = Vector256.Create(1, 2, 4, 8, 16, 32, 64, 128);
            Vector256<T> keptFloats = Vector256.Equals(Vector256.Create((int)bits) & floatBits, floatBits).As<int, T>();
            return new(Vector256.ConditionalSelect(keptFloats, value.lanes, Vector256<T>.Zero));
        }

        var doubleBits = Vector256.Create(1L, 2, 4, 8);
        Vector256<T> kept = Vector256.Equals(Vector256.Create((long)bits) & doubleBits, doubleBits).As<long, T>();
        return new(Vector256.ConditionalSelect(kept, value.lanes, Vector256<T>.Zero));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool AnyLess(Lanes256<T> a, Lanes256<T> b) => Vector256.LessThanAny(a.lanes, b.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes256<T> SumQuads(Lanes256<T> value)
    {
        Vector256<T> pairs = value.lanes + (typeof(T) == typeof(float)
            ? Avx.Permute(value.lanes.AsSingle(), 0xB1).As<float, T>()
            : Avx2.Permute4x64(value.lanes.AsDouble(), 0xB1).As<double, T>());
        return new(pairs + (typeof(T) == typeof(float)
            ? Avx.Permute(pairs.AsSingle(), 0x4E).As<float, T>()
            : Avx2.Permute4x64(pairs.AsDouble(), 0x4E).As<double, T>()));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Sum(Lanes256<T> value) => Vector256.Sum(value.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes256<T> Phase(Lanes256<T> n, Lanes256<T> u, Lanes256<T> m, Lanes256<T> v)
    {
        if (typeof(T) == typeof(float))
        {
            return new(
                (Vector256.ConvertToSingle(n.lanes.AsInt32() * u.lanes.AsInt32() + m.lanes.AsInt32() * v.lanes.AsInt32())
                    * Turns.PerUnit).As<float, T>());
        }

        Vector256<double> turns = MultiplyAdd(n, u, m * v).lanes.AsDouble();
        return new((turns - Vector256.Round(turns)).As<double, T>());
    }

    /// <summary>Vector256.Create of two halves inserts both into a variable, which it carries round loops on the stack.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<T> Join(Vector128<T> lower, Vector128<T> upper) =>
        Avx.InsertVector128(lower.AsSingle().ToVector256Unsafe(), upper.AsSingle(), 1).As<float, T>();
}
