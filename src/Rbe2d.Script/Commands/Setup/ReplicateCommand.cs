using Rbe2d.Core.Building;
using Rbe2d.Core.Model;
using Rbe2d.Script.Language;

namespace Rbe2d.Script.Commands.Setup;

internal sealed class ReplicateCommand : Command
{
    public override Manual Manual { get; } = new(
        "replicate",
        "replicate NX NY NZ [bbox] [bond/periodic]",
        "Enlarges the system with copies of itself along each axis.",
        "Copies are numbered along x, then y, then z. Each raises atom ids by the largest id, and molecule ids by the largest "
        + "molecule id. Velocities and groups are copied.",
        "Molecules stay whole even if their image flags are missing or wrong, and one that is bonded to itself through the box "
        + "is joined to its copies. bbox and bond/periodic are therefore not needed.\n"
        + "compute msd, vacf and chunk/atom start afresh, where LAMMPS refuses to replicate.");

    public override void Execute(Arguments arguments, ScriptContext context)
    {
        MolecularSystem system = context.System;
        var counts = new Int3(arguments.Int("the copies along x", 1), arguments.Int("the copies along y", 1),
            arguments.Int("the copies along z", 1));
        while (arguments.HasMore)
        {
            arguments.Choice("the keyword", "bbox", "bond/periodic");
        }

        if (Enumerable.Range(0, 3).Any(axis => counts[axis] > 1 && !system.Box.Periodic[axis]))
        {
            context.Log.Warning("replicating along an axis that is not periodic stacks the copies, with no wall between them.");
        }

        Replication.Replicate(context.Ranks, context.Log, system, counts);
        context.Log.Line($"Replicated to {system.AtomCount} atoms in a box from {system.Box.Lo} to {system.Box.Hi}");
    }
}
