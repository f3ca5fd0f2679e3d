using Rbe2d.Core.Building;
using Rbe2d.Core.Model;
using Rbe2d.Script.Language;

namespace Rbe2d.Script.Commands.Setup;

/// <summary>What a script has defined for building its system.</summary>
internal sealed class SetupState
{
    /// <summary>The style that the box will get.</summary>
    public AtomStyle AtomStyle { get; set; } = AtomStyle.Atomic;

    /// <summary>The boundary that the box will get.</summary>
    public Boundary Boundary { get; set; } = Boundary.Bulk;

    public Lattice Lattice { get; set; } = Lattice.None(1);

    public Vec3 LatticeSpacing => Lattice.Spacing;

    public NamedRegions Regions { get; } = new();

    public Dictionary<string, MoleculeTemplate> Molecules { get; } = [];

    /// <summary>Reads the word after "units", and returns the length of one unit along each axis.</summary>
    public Vec3 ReadUnits(Arguments arguments) =>
        arguments.Choice("units", "lattice", "box") == "box" ? new Vec3(1, 1, 1) : LatticeSpacing;
}
