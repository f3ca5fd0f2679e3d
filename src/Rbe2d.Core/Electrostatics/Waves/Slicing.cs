namespace Rbe2d.Core.Electrostatics.Waves;

/// <summary>
/// Slices along z, thin enough that within each one every normal wave that matters is a short Chebyshev series. Atoms then
/// need only that many functions of z, however many normal waves there are.
/// </summary>
/// <param name="Terms">The series' length, a multiple of four.</param>
internal sealed record Slicing(int Terms, double Thickness)
{
    /// <summary>
    /// e^{ixt} = Σ cₘ iᵐ Tₘ(t) on [−1, 1], with c₀ = J₀(x) and cₘ = 2Jₘ(x) (Jacobi and Anger). This gives cₘ iᵐ, less a factor i
    /// for odd m.
    /// </summary>
    public double Coefficient(double k, int m)
    {
        double half = k * Thickness / 4, term = 1, sum = 0;
        for (int factor = 1; factor <= m; factor++)
        {
            term *= half / factor;
        }

        for (int n = 1; Math.Abs(term) > 1e-18; n++)
        {
            sum += term;
            term *= -half * half / (n * (n + m));
        }

        return (m == 0 ? 1 : 2) * (m / 2 % 2 == 0 ? sum : -sum);
    }
}
