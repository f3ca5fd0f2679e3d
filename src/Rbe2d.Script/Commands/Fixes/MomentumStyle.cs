using Rbe2d.Core.Dynamics;
using Rbe2d.Core.Dynamics.Driving;
using Rbe2d.Core.Model;
using Rbe2d.Script.Language;

namespace Rbe2d.Script.Commands.Fixes;

internal sealed class MomentumStyle : FixStyle
{
    public override Manual Manual { get; } = new(
        "momentum",
        "fix ID GROUP momentum N [linear X Y Z] [angular] [rescale]",
        "Removes the group's linear or angular momentum every N steps.",
        """
        X, Y and Z are 1 for each axis whose momentum is removed, and 0 for the others. angular removes the rotation about the
        centre of mass, with unwrapped positions. rescale then restores the group's kinetic energy.
        """);

    public override Fix Create(FixHeader header, Arguments arguments, ScriptContext context)
    {
        var settings = new MomentumSettings(arguments.Int("the interval", 1), default, false, false);
        do
        {
            settings = arguments.Choice("the keyword", "linear", "angular", "rescale") switch
            {
                "linear" => settings with { Linear = new Vec3(Flag('x'), Flag('y'), Flag('z')) },
                "angular" => settings with { Angular = true },
                _ => settings with { Rescale = true },
            };
        }
        while (arguments.HasMore);
        return new MomentumFix(header, settings);

        int Flag(char axis) => arguments.Int($"the {axis} flag", 0, 1);
    }
}
