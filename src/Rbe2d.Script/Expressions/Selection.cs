using Rbe2d.Core.Analysis;
using Rbe2d.Core.Model;

namespace Rbe2d.Script.Expressions;

/// <summary>The atoms of a named group that are in a named region. Either name may be null.</summary>
internal readonly struct Selection
{
    private readonly MolecularSystem system;
    private readonly Group group;
    private readonly Region? region;

    public Selection(ScriptContext context, string? groupName, string? regionName)
    {
        system = context.System;
        group = groupName is null
            ? Group.All
            : FindGroup(context, groupName) ?? throw new SimulationException($"there is no group '{groupName}'.");
        region = regionName is null ? null
            : context.Setup.Regions.Find(regionName)
                ?? throw new SimulationException($"there is no region '{regionName}'.");
    }

    public static Group? FindGroup(ScriptContext context, string name)
    {
        // A lambda would allocate on every step.
        foreach (Group group in context.System.Groups)
        {
            if (group.Name == name)
            {
                return group;
            }
        }

        return null;
    }

    /// <summary>Between rebuilds of the lists an atom may be stored just outside the box, so its position is wrapped.</summary>
    public bool Contains(int atom) =>
        group.Contains(system.Atoms, atom) && (region is null || region.Contains(system.WrappedPosition(atom)));
}
