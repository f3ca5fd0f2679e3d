using Rbe2d.Core.Model;

namespace Rbe2d.Validation.Statistics;

internal static class RigidMolecules
{
    /// <summary>
    /// Twice the kinetic energy per degree of freedom, in mass times velocity squared. A rigid, bent molecule has three of
    /// translation and three of rotation, and the total momentum takes three of the former.
    /// </summary>
    public static (double Translation, double Rotation) Agitation(
        IEnumerable<(double Molecule, double Mass, Vec3 Velocity)> atoms)
    {
        (double all, double translation, int count) = (0, 0, 0);
        foreach (var molecule in atoms.GroupBy(atom => atom.Molecule))
        {
            Vec3 momentum = molecule.Aggregate(default(Vec3), (sum, atom) => sum + atom.Mass * atom.Velocity);
            all += molecule.Sum(atom => atom.Mass * atom.Velocity.LengthSquared);
            translation += momentum.LengthSquared / molecule.Sum(atom => atom.Mass);
            count++;
        }

        return (translation / (3 * count - 3), (all - translation) / (3 * count));
    }
}
