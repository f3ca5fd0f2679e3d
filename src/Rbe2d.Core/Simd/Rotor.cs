using System.Numerics;
using System.Runtime.CompilerServices;

namespace Rbe2d.Core.Simd;

/// <summary>Steps through A cos nφ and A sin nφ for n = 0, 1, 2, … by rotation, which needs one sine and cosine in all.</summary>
internal unsafe struct Rotor<TLanes, T>
    where TLanes : unmanaged, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public TLanes Cosine, Sine;
    private TLanes stepCosine, stepSine;

    /// <param name="one">The wave number 1, encoded by <see cref="Turns"/>.</param>
    /// <param name="fractions">A register of φ, likewise.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Rotor<TLanes, T> FromZero(T* one, T* fractions, TLanes amplitude)
    {
        TLanes turns = TLanes.Phase(TLanes.All(*one), TLanes.Load(fractions), default, default);
        SinCos<TLanes, T>.Of(turns, SinCos<TLanes, T>.Coefficients, out TLanes sine, out TLanes cosine);
        return new Rotor<TLanes, T> { Cosine = amplitude, stepCosine = cosine, stepSine = sine };
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Advance()
    {
        TLanes cosine = TLanes.MultiplySubtractFrom(Sine, stepSine, Cosine * stepCosine);
        Sine = TLanes.MultiplyAdd(Cosine, stepSine, Sine * stepCosine);
        Cosine = cosine;
    }
}
