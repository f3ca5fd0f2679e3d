using Rbe2d.Core.Model;

namespace Rbe2d.Core.IO.DataFiles;

/// <summary>What follows the id on a line of the Atoms section.</summary>
internal readonly record struct AtomLine(int Molecule, int Type, double Charge, Vec3 Position, Int3 Image);

/// <summary>Where an atom style keeps each value on a line of the Atoms section, counting from the id at 0.</summary>
internal readonly record struct AtomColumns(bool HasMolecule, bool HasCharge)
{
    public int Type => HasMolecule ? 2 : 1;

    public int Position => Type + (HasCharge ? 2 : 1);

    /// <summary>Also the number of columns when there are no image flags.</summary>
    public int Image => Position + 3;

    public static AtomColumns Of(AtomStyle style) => new(style.HasBonds, style.HasCharge);

    public bool Fits(int count) => count == Image || count == Image + 3;

    public override string ToString() => $"id {(HasMolecule ? "mol " : "")}type {(HasCharge ? "q " : "")}x y z";
}
