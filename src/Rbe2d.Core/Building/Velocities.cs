using Rbe2d.Core.Model;
using Rbe2d.Core.Parallel;

namespace Rbe2d.Core.Building;

/// <summary>Draws velocities for the atoms of a group.</summary>
internal static class Velocities
{
    /// <summary>Gives each atom a random velocity in proportion to 1/√m, yet to be scaled to a temperature. Collective.</summary>
    /// <param name="byPosition">An atom's numbers follow from its position, not from its id.</param>
    public static void Draw(Communicator ranks, MolecularSystem system, Group group, int seed, bool gaussian, bool byPosition)
    {
        Atoms atoms = system.Atoms;
        bool idsHaveGaps = Selections.LargestId(ranks, atoms) != system.AtomCount;
        var stream = new ParkMiller(seed);
        int drawn = 0;
        foreach (int atom in atoms.InIdOrder().Where(atom => group.Contains(atoms, atom)))
        {
            Vec3 velocity = default;
            if (byPosition)
            {
                ParkMiller own = ParkMiller.At(seed, atoms.Position(atom));
                velocity = Next(ref own, gaussian);
            }
            else if (idsHaveGaps)
            {
                velocity = Keyed(Philox.For(seed, RandomPurpose.Velocity), (uint)atoms.Id[atom], gaussian);
            }
            else
            {
                // One stream serves all ids in order. Rejected normal draws leave no way to jump ahead in it.
                for (; drawn < atoms.Id[atom]; drawn++)
                {
                    velocity = Next(ref stream, gaussian);
                }
            }

            atoms.SetVelocity(atom, 1 / Math.Sqrt(system.MassOf(atom)) * velocity);
        }
    }

    private static Vec3 Next(ref ParkMiller random, bool gaussian) =>
        gaussian ? new Vec3(random.Normal(), random.Normal(), random.Normal()) : random.InCenteredCube();

    private static Vec3 Keyed(Philox random, uint id, bool gaussian)
    {
        return new Vec3(Component(0), Component(1), Component(2));

        double Component(uint axis) => gaussian ? random.Normal(0, id, axis) : random.Uniform(0, id, axis) - 0.5;
    }
}
