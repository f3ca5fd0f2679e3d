using Rbe2d.Core.Model;
using Rbe2d.Core.Parallel;

namespace Rbe2d.Core.Building;

/// <summary>
/// A group's motion as a whole, in unwrapped coordinates. Every method is collective, and none allocates, so steps may use them.
/// </summary>
internal static class GroupMotion
{
    /// <summary>Below this share of the cube of Σ m r², the inertia's determinant is that of atoms in a line.</summary>
    private const double Collinear = 1e-10;

    /// <summary>The origin for an empty group.</summary>
    public static Vec3 CenterOfMass(Communicator ranks, MolecularSystem system, Group group) =>
        MassAverage(ranks, system, group, static (system, atom) => system.UnwrappedPosition(atom));

    public static void RemoveDrift(Communicator ranks, MolecularSystem system, Group group)
    {
        Atoms atoms = system.Atoms;
        Vec3 drift = MassAverage(ranks, system, group, static (system, atom) => system.Atoms.Velocity(atom));
        for (int atom = 0; atom < atoms.Count; atom++)
        {
            if (group.Contains(atoms, atom))
            {
                atoms.SetVelocity(atom, atoms.Velocity(atom) - drift);
            }
        }
    }

    /// <summary>Removes the rigid rotation about the center of mass.</summary>
    public static void RemoveRotation(Communicator ranks, MolecularSystem system, Group group)
    {
        Atoms atoms = system.Atoms;
        Vec3 center = CenterOfMass(ranks, system, group), spin = AngularVelocity(ranks, system, group, center);
        for (int atom = 0; atom < atoms.Count; atom++)
        {
            if (group.Contains(atoms, atom))
            {
                atoms.SetVelocity(atom, atoms.Velocity(atom) - spin.Cross(system.UnwrappedPosition(atom) - center));
            }
        }
    }

    /// <summary>The sums over a group, with r measured from a center.</summary>
    public static GroupMoments MomentsAbout(Communicator ranks, MolecularSystem system, Group group, Vec3 center)
    {
        (int count, double mass, Vec3 angular, Tensor spread) = (0, 0, default, default);
        for (int atom = 0; atom < system.Atoms.Count; atom++)
        {
            if (group.Contains(system.Atoms, atom))
            {
                Vec3 arm = system.UnwrappedPosition(atom) - center, weighted = system.MassOf(atom) * arm;
                count++;
                mass += system.MassOf(atom);
                angular += weighted.Cross(system.Atoms.Velocity(atom));
                spread += Tensor.Outer(arm, weighted);
            }
        }

        Span<double> sums = [count, mass, angular.X, angular.Y, angular.Z, 0, 0, 0, 0, 0, 0];
        spread.Write(sums[^Tensor.Components..]);
        ranks.AllReduce(sums, Reduction.Sum);
        return new((long)sums[0], sums[1], new Vec3(sums[2], sums[3], sums[4]), Tensor.Read(sums[^Tensor.Components..]));
    }

    private static Vec3 AngularVelocity(Communicator ranks, MolecularSystem system, Group group, Vec3 center)
    {
        (long count, _, Vec3 momentum, Tensor spread) = MomentsAbout(ranks, system, group, center);
        double trace = spread.Trace;

        // A lone atom's arm is only rounding error.
        if (count < 2 || trace == 0)
        {
            return default;
        }

        var inertia = new Matrix3(
            new Vec3(trace - spread.XX, -spread.XY, -spread.XZ),
            new Vec3(-spread.XY, trace - spread.YY, -spread.YZ),
            new Vec3(-spread.XZ, -spread.YZ, trace - spread.ZZ));

        // Atoms in a line have neither inertia nor momentum about it, and the inertia Σ m r² about any axis across it.
        return inertia.Determinant > Collinear * trace * trace * trace ? inertia.Solve(momentum) : momentum / trace;
    }

    private static Vec3 MassAverage(Communicator ranks, MolecularSystem system, Group group, Func<MolecularSystem, int, Vec3> of)
    {
        (Vec3 sum, double mass) = (default, 0);
        for (int atom = 0; atom < system.Atoms.Count; atom++)
        {
            if (group.Contains(system.Atoms, atom))
            {
                sum += system.MassOf(atom) * of(system, atom);
                mass += system.MassOf(atom);
            }
        }

        Span<double> sums = [sum.X, sum.Y, sum.Z, mass];
        ranks.AllReduce(sums, Reduction.Sum);
        return sums[3] > 0 ? new Vec3(sums[0], sums[1], sums[2]) / sums[3] : default;
    }
}

/// <param name="AngularMomentum">Σ m r × v.</param>
/// <param name="Spread">Σ m r ⊗ r.</param>
internal readonly record struct GroupMoments(long Count, double Mass, Vec3 AngularMomentum, Tensor Spread);
