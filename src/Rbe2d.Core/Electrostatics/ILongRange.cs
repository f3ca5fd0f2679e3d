using Rbe2d.Core.Model;

namespace Rbe2d.Core.Electrostatics;

/// <summary>
/// Everything in the Coulomb energy but its real-space part. All ranks call each method together. A batch number asks for that
/// random batch, if the solver draws any, and null for the full sum.
/// </summary>
internal interface ILongRange
{
    /// <summary>Call when atoms have changed ranks.</summary>
    void Rebuild();

    /// <summary>The work that comes before the sum over ranks.</summary>
    void Start(BatchNumber? batch);

    /// <summary>Sums over ranks. That is one collective call, but ewald2d makes one for each rank.</summary>
    void Reduce();

    void AddForces();

    /// <summary>Over all ranks, for the positions of the last force evaluation, as are the energies.</summary>
    ChargeMoments Moments();

    EnergyTerm Energy(BatchNumber? batch);

    /// <summary>Adds each local atom's share of <see cref="Energy"/>.</summary>
    void AddPerAtomEnergy(BatchNumber? batch, double[] energies);
}

/// <summary>Which batch to draw: a step's own is its draw 0, and the others serve to measure the noise.</summary>
internal readonly record struct BatchNumber(long Step, uint Draw = 0);

/// <summary>What the long-range solvers are given.</summary>
/// <param name="Coulomb">qqr2e over the slab's permittivity.</param>
/// <param name="Slab">Null in a periodic box, and <paramref name="Surfaces"/> too.</param>
internal sealed record CoulombProblem(
    MolecularSystem System, double Coulomb, ChargeCensus Census, Slab? Slab, Surfaces? Surfaces, EwaldParameters Parameters)
{
    /// <summary>The slab, or else the periodic box.</summary>
    public Box Region => Slab?.Region ?? System.Box;

    public ImageCharge[] Images { get; } = Slab?.Images(Parameters.ImageOrder) ?? [];

    /// <summary>U_self for each unit of q².</summary>
    public double SelfEnergy => -Coulomb * Parameters.Alpha / Math.Sqrt(Math.PI);

    /// <summary>The self and surface terms, which are the same for every solver.</summary>
    public EnergyTerm SelfAndSurfaceEnergy(ChargeMoments moments) =>
        new EnergyTerm(SelfEnergy * Census.Squares, default) + (Surfaces?.Energy(moments) ?? default);

    /// <summary>Adds each atom's share of <see cref="SelfAndSurfaceEnergy"/>. The layers' own energy is shared evenly.</summary>
    public void AddSelfAndSurfaceEnergies(ChargeMoments moments, double[] energies)
    {
        Parabola potential = Surfaces is null ? default : 0.5 * Surfaces.Induced.Potential(moments) + Surfaces.Applied;
        double share = (Surfaces?.OwnEnergy ?? 0) / System.AtomCount;
        for (int atom = 0; atom < System.Atoms.Count; atom++)
        {
            double q = System.Atoms.Charge[atom];
            energies[atom] += q * (SelfEnergy * q + potential.At(System.Atoms.Z[atom] - Region.Lo.Z)) + share;
        }
    }

    /// <summary>The potential of the layers' uniform charge, whose gradient acts on the atoms.</summary>
    public Parabola SurfacePotential(ChargeMoments moments) =>
        Surfaces is null ? default : Surfaces.Induced.Potential(moments) + Surfaces.Applied;
}
