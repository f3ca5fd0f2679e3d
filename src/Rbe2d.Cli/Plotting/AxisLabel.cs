using System.Text.RegularExpressions;
using Rbe2d.Cli.Plotting.Reading;

namespace Rbe2d.Cli.Plotting;

/// <summary>What to write on the axis of a column. A unit is given only where it is certain.</summary>
internal sealed partial record AxisLabel(string Name, string? Unit)
{
    /// <summary>Columns, and after a colon compute styles, with their units in lj, real and metal.</summary>
    private static readonly (string Names, string Lj, string Real, string Metal)[] Quantities =
    [
        ("Time Dt", "τ", "fs", "ps"),
        ("CPU CPULeft", "s", "s", "s"),
        ("Temp temp :temp :temp/com :temp/partial", "ε/kB", "K", "K"),
        (Energies, "ε", "kcal/mol", "eV"),
        ("Press Pxx Pyy Pzz Pxy Pxz Pyz :pressure", "ε/σ³", "atm", "bar"),
        ("Lx Ly Lz Xlo Xhi Ylo Yhi Zlo Zhi x y z Coord1 Coord2 Coord3 :com :gyration", "σ", "Å", "Å"),
        (":msd", "σ²", "Å²", "Å²"),
        ("Volume", "σ³", "Å³", "Å³"),
        ("density/number", "1/σ³", "1/Å³", "1/Å³"),
        ("Density density/mass", "m/σ³", "g/cm³", "g/cm³"),
        ("vx vy vz", "σ/τ", "Å/fs", "Å/ps"),
        (":vacf", "σ²/τ²", "Å²/fs²", "Å²/ps²"),
        ("Fmax Fnorm fx fy fz :layer/force", "ε/σ", "kcal/mol/Å", "eV/Å"),
        ("q :layer/charge", "q", "e", "e"),
        ("charge_density", "q/σ³", "e/Å³", "e/Å³"),
        ("field", "ε/qσ", "V/Å", "V/Å"),
        ("potential", "ε/q", "V", "V"),
    ];

    private const string Energies =
        "PotEng KinEng TotEng Enthalpy Ecouple Econserve E_pair E_mol E_vdwl E_coul E_long E_bond E_angle E_dihed E_impro E_tail"
        + " :pe :ke";

    public static AxisLabel Of(DataTable table, int index) => table.Columns[index] switch
    {
        "Coord1" or "Coord2" or "Coord3" => OfCoordinate(table, index),
        "TimeStep" => new("Step", null),

        // fix ave/histo has its bounds and bin count before what it bins.
        "Coord" when FixOf(table) is ["ave/histo", _, _, _, _, _, _, string binned, .. string[] rest] && !BinsMore(rest) =>
            OfValue(binned, table),
        string column => OfValue(column, table),
    };

    public override string ToString() => Unit is null ? Name : $"{Name} ({Unit})";

    private static string[]? FixOf(DataTable table) => table.Facts.Fixes.GetValueOrDefault(table.FixId ?? "");

    /// <summary>Whether further inputs of a histogram follow, rather than its keywords.</summary>
    private static bool BinsMore(string[] words) =>
        words is [string word, ..] && (word is [_, '_', ..] || word.Length <= 2);

    private static AxisLabel OfValue(string name, DataTable table)
    {
        Match reference = ComputeReference().Match(name);
        string? style = table.Facts.Computes.GetValueOrDefault(reference.Groups[1].Value)?.FirstOrDefault();
        string quantity = style is null ? name : $":{style}";
        string? unit = UnitOf(quantity, table.Facts);
        bool perAtom = table.IsThermo && (table.Facts.Normalized ?? table.Facts.Units == "lj")
            && unit is not null && Energies.Split(' ').Contains(quantity);
        return (style, int.TryParse(reference.Groups[2].ValueSpan, out int element) ? element : 0) switch
        {
            ("rdf", 1) => new("r", UnitOf("Lx", table.Facts)),
            ("rdf", _) => new($"{name}: {(element % 2 == 0 ? "g(r)" : "coordination number")}", null),

            // The vectors of these computes are tensors, in other units than their scalars.
            ("gyration" or ['t', 'e', 'm', 'p', ..], > 0) => new(name, null),
            _ => new(name, perAtom ? $"{unit} per atom" : unit),
        };
    }

    private static AxisLabel OfCoordinate(DataTable table, int index)
    {
        (string column, ScriptFacts facts) = (table.Columns[index], table.Facts);
        string? length = UnitOf(column, facts);
        if (table.Columns is ["Bin", _, "charge_density", ..])
        {
            return new("z", length);
        }

        // compute chunk/atom bin/1d|2d|3d gives an axis, an origin and a width for each coordinate.
        string[] binning =
            FixOf(table) is ["ave/chunk", _, _, _, string chunks, ..] ? facts.Computes.GetValueOrDefault(chunks, []) : [];
        if (binning is [_, "bin/1d" or "bin/2d" or "bin/3d", ..]
            && binning.ElementAtOrDefault(2 + 3 * (column[^1] - '1')) is { } axis)
        {
            return new(axis, binning.Contains("reduced") ? "fraction of the box" : length);
        }

        // Coordinates from 0 to 1 may be fractions of the box.
        return new(column, table[index].All(value => value is >= 0 and <= 1) ? null : length);
    }

    private static string? UnitOf(string name, ScriptFacts facts)
    {
        (_, string? lj, string? real, string? metal) =
            Array.Find(Quantities, quantity => quantity.Names.Split(' ').Contains(name));
        return facts.Units switch { "lj" => lj, "real" => real, "metal" => metal, _ => null };
    }

    [GeneratedRegex(@"^c_(\w+)(?:\[(\d+)\])?$")]
    private static partial Regex ComputeReference();
}
