using Rbe2d.Core.Electrostatics;
using Rbe2d.Core.Forces.Bonded;
using Rbe2d.Core.Forces.Pair;

namespace Rbe2d.Core.Dynamics.Stepping;

/// <summary>The force field's terms on one rank. Bonded is null without bonds, and Coulomb without a long-range solver.</summary>
internal sealed record ForceCalculator(IPairForces Pair, BondedForces? Bonded, CoulombSetup? Coulomb, StepTimer Timer)
{
    /// <summary>
    /// Sets the atoms' forces. Each exchange is started early and awaited late, so that it travels during other work.
    /// </summary>
    /// <param name="batch">Null for the full sum.</param>
    public void Compute(BatchNumber? batch)
    {
        ILongRange? longRange = Coulomb?.Solver;
        Pair.Start();
        Bonded?.Start();
        Timer.LapIfParallel(Section.Comm);
        Pair.ComputeLocal();
        Timer.LapIfParallel(Section.Pair);
        Pair.AwaitGhosts();
        Timer.LapIfParallel(Section.Comm);
        Pair.ComputeWithGhosts();
        Pair.ReturnGhostForces();
        Timer.Lap(Section.Pair);
        if (Bonded is not null)
        {
            Bonded.Compute();
            Timer.Lap(Section.Bond);
        }

        if (longRange is not null)
        {
            longRange.Start(batch);
            Timer.LapIfParallel(Section.Kspace);
            longRange.Reduce();
            Timer.LapIfParallel(Section.Comm);
            longRange.AddForces();
            Timer.Lap(Section.Kspace);
        }

        Pair.Finish();
        Bonded?.Finish();
        Timer.LapIfParallel(Section.Comm);
    }
}
