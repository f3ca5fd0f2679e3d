using System.Numerics;
using System.Runtime.CompilerServices;

namespace Rbe2d.Core.Simd;

internal static class Vectors
{
    /// <summary>Adds the first values to the totals, which may be of any length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Add<T>(Span<T> totals, ReadOnlySpan<T> values)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int i = 0;
        for (; i + Vector<T>.Count <= totals.Length; i += Vector<T>.Count)
        {
            (new Vector<T>(totals[i..]) + new Vector<T>(values[i..])).CopyTo(totals[i..]);
        }

        for (; i < totals.Length; i++)
        {
            totals[i] += values[i];
        }
    }
}
