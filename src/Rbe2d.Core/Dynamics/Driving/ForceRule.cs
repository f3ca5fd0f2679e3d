using Rbe2d.Core.Model;

namespace Rbe2d.Core.Dynamics.Driving;

/// <summary>What a fix does to the forces of its atoms, and where.</summary>
/// <param name="Components">By axis, or null for an axis that is left alone.</param>
/// <param name="FindRegion">Asked for each run, since a region can be defined anew. Null for everywhere.</param>
internal sealed record ForceRule(IReadOnlyList<AtomParameter?> Components, Func<Region>? FindRegion)
{
    public bool IsConstant => Components.All(component => component is null or { Constant: not null });
}
