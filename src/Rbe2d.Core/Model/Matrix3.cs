using System.Runtime.CompilerServices;

namespace Rbe2d.Core.Model;

/// <summary>A 3 × 3 matrix, by rows.</summary>
internal readonly record struct Matrix3(Vec3 X, Vec3 Y, Vec3 Z)
{
    public Vec3 this[int row] => row == 0 ? X : row == 1 ? Y : Z;

    public double Determinant
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => X.Dot(Y.Cross(Z));
    }

    public static Matrix3 From(Func<int, int, double> entry) => new(
        new Vec3(entry(0, 0), entry(0, 1), entry(0, 2)),
        new Vec3(entry(1, 0), entry(1, 1), entry(1, 2)),
        new Vec3(entry(2, 0), entry(2, 1), entry(2, 2)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vec3 Times(Vec3 v) => new(X.Dot(v), Y.Dot(v), Z.Dot(v));

    /// <summary>The sum of the rows with these weights.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vec3 Combine(Vec3 weights) => weights.X * X + weights.Y * Y + weights.Z * Z;

    /// <summary>By Cramer's rule. Not finite if the matrix is singular.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Vec3 Solve(Vec3 right) => 1 / Determinant * new Matrix3(Y.Cross(Z), Z.Cross(X), X.Cross(Y)).Combine(right);
}
