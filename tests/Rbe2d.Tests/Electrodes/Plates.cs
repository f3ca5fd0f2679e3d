using Rbe2d.Tests.Support;

namespace Rbe2d.Tests.Electrodes;

/// <summary>Scripts for charges between two layers.</summary>
internal static class Plates
{
    public const string Precise = "thermo_modify norm no format float %.17g\n";

    /// <summary>A slab from z = 0 with two atom types that feel only Coulomb forces.</summary>
    public static string Slab(double width, double height, double cutoff, string units = "lj") => $"""
        units {units}
        atom_style charge
        boundary p p f
        region box block 0 {width} 0 {width} 0 {height}
        create_box 2 box
        mass * 1
        pair_style lj/cut/coul/long {cutoff}
        pair_coeff * * 0 1

        """;

    /// <summary>Atoms take their ids in the order given.</summary>
    public static string Charges(params (double Q, double X, double Y, double Z)[] atoms) => string.Concat(atoms.Select(
        (atom, index) => $"create_atoms 1 single {atom.X} {atom.Y} {atom.Z} units box\nset atom {index + 1} charge {atom.Q}\n"));

    public static string Held(object lower, object upper) =>
        $"dielectric_layer zlo EDGE metal potential {lower}\ndielectric_layer zhi EDGE metal potential {upper}\n";

    /// <summary>The rows of every result in a file of fix ave/potential.</summary>
    public static Table ReadProfile(string text)
    {
        string[] lines = text.Split('\n');
        return new Table(
            Table.Words(lines[2])[1..], [.. lines.Select(Table.ReadNumbers).OfType<double[]>().Where(row => row.Length > 2)]);
    }
}
