using Rbe2d.Core.Model;
using Rbe2d.Script.Commands.Restarts;
using Rbe2d.Script.Language;

namespace Rbe2d.Script.Commands.Interactions;

internal sealed class KSpaceStyleCommand : Command
{
    private static readonly string[] RunAsEwald = ["pppm", "pppm/cg", "pppm/stagger", "pppm/disp", "ewald/disp"];

    public override Manual Manual { get; } = new(
        "kspace_style",
        "kspace_style rbe2d|ewald|ewald2d|pppm ACCURACY\nkspace_style none",
        "Chooses the solver for long-range electrostatics.",
        "rbe2d is random batch Ewald: each step takes a new unbiased sample of the wave sum, at a cost in proportion to the "
        + "number of atoms. Its forces depend only on the seed and the step. minimize uses the full sum.\n"
        + "ewald takes every wave. ewald2d is the exact two-dimensional sum, whose cost grows as the square of the number of "
        + "atoms; use it as a reference for small systems.\n"
        + "ACCURACY bounds the RMS force error, relative to the force between two unit charges one length unit apart in a medium "
        + "of permittivity max(dielectric, 1). For rbe2d it bounds the bias, and the batch sets the noise.\n"
        + "With boundary p p f the system is a slab, and needs no 'kspace_modify slab'. "
        + "With p p p the sum is the ordinary periodic one.\n"
        + "Replacing a style resets the kspace_modify settings, and keeps the layers.",
        "pppm, pppm/cg, pppm/stagger, pppm/disp and ewald/disp run as ewald at the same accuracy, with a note.\n"
        + "The splitting parameter is chosen differently, so ecoul and elong differ from LAMMPS's while their sum agrees.\n"
        + "A slab's pressure includes the virial of the dipole correction, which LAMMPS leaves out.\n"
        + "With dielectric above 1 the same ACCURACY is tighter than in LAMMPS.");

    public override void Execute(Arguments arguments, ScriptContext context)
    {
        ForceField field = context.Simulation.ForceField;
        KSpaceStyle? style = arguments.Take("none") ? null : ReadStyle(arguments, context.Log);
        bool keepsOptions = field.KSpace is null || context.Resumption.Repeats(field with { KSpace = style }, any => any.KSpace);
        context.Simulation.ForceField = field with { KSpace = style, KSpaceOptions = keepsOptions ? field.KSpaceOptions : new() };
        context.Resumption.Stated |= Stated.KSpaceStyle;
    }

    private static KSpaceStyle ReadStyle(Arguments arguments, ILog log)
    {
        string name = Catalog.WithoutSuffix(arguments.Word("the style"));
        KSpaceSolver solver = name switch
        {
            "rbe2d" => KSpaceSolver.Rbe2d,
            "ewald" => KSpaceSolver.Ewald,
            "ewald2d" => KSpaceSolver.Ewald2d,
            _ when RunAsEwald.Contains(name) => KSpaceSolver.Ewald,
            _ => throw arguments.Unknown("the style", name, ["rbe2d", "ewald", "ewald2d", .. RunAsEwald, "none"]),
        };
        double accuracy = arguments.Positive("the accuracy");
        if (accuracy > 1)
        {
            throw arguments.Error("the accuracy is a relative error and cannot exceed 1. A usual value is 1e-4.");
        }

        if (name == "pppm/cg" && arguments.HasMore)
        {
            arguments.NonNegative("the smallest charge");
        }

        if (RunAsEwald.Contains(name))
        {
            log.Note(
                $"kspace_style {name} runs as ewald at the same accuracy. For large systems, kspace_style rbe2d is much faster.");
        }

        return new KSpaceStyle(solver, accuracy);
    }
}
