using Rbe2d.Core.Dynamics.Stepping;
using Rbe2d.Core.Electrostatics;
using Rbe2d.Core.Forces.Bonded;
using Rbe2d.Core.Forces.Pair;
using Rbe2d.Core.Model;
using Rbe2d.Core.Neighbors;
using Rbe2d.Core.Parallel;
using Rbe2d.Core.Simd;

namespace Rbe2d.Core.Dynamics;

/// <summary>
/// The decomposed system and its force calculation, built for one run. Building it depends on the atoms' state and the
/// settings alone, not on where the atoms were or on any earlier run. Every method is collective.
/// </summary>
internal sealed class Engine
{
    private readonly Simulation simulation;
    private readonly Slab? slab;
    private readonly AtomGuard guard;
    private readonly KernelTarget target;
    private readonly Domain domain;
    private readonly double coulombCutoff;
    private readonly PairExclusions exclusions;
    private PairSettings? pairSettings;

    private Engine(Simulation simulation, bool exactForces, StepTimer timer, ILog log)
    {
        this.simulation = simulation;
        (Communicator ranks, MolecularSystem system) = (simulation.Ranks, simulation.System);
        Fixes = new FixPhases(simulation.Fixes);
        Timer = timer;
        coulombCutoff = RunChecks.RequireOneCoulombCutoff(simulation);
        exclusions = new PairExclusions(simulation.Exclusions, system, simulation.ForceField.Pair, ranks);
        PairPotential unscreened = Potential(null);
        target = KernelChoice.For(simulation, unscreened.Cutoff);
        slab = simulation.ForceField.KSpace is not null && !system.Box.Periodic.Z
            ? Slab.Of(system.Box, simulation.ForceField)
            : null;
        guard = new AtomGuard(simulation, slab);
        system.WrapAtoms();
        guard.CheckPositions();
        ranks.ThrowIfAny(simulation.Fault);

        domain = new Domain(simulation, unscreened, ConstrainPositions);
        CoulombSetup? coulomb = simulation.ForceField.KSpace is null
            ? null
            : new CoulombSetup(simulation, slab, Grid, target, exactForces, log);
        IEnumerable<ImageCharge> nearImages =
            coulomb?.Problem.Images.Where(image => slab!.GapTo(image.Order) < domain.Ranges.Outer) ?? [];
        Subdomain subdomain = domain.Describe(nearImages, slab?.Bottom ?? 0);
        PairPotential potential = Potential(coulomb);
        BondedForces? bonded = domain.Bonded is null
            ? null
            : new BondedForces(subdomain, simulation.ForceField, potential, domain.NearMail, domain.FarMail, domain.BondReach)
            {
                AllowsOverstretch = simulation.IsMinimizing,
            };
        Forces = new ForceCalculator(
            target.Create(new PairForcesFactory(subdomain, domain.Ranges, potential)), bonded, coulomb, Timer);
        Measures = new Measures(simulation, Forces);
        FreeGarbage(simulation);
        // Putting atoms on their constraints has moved them by nobody knows how much.
        Rebuild(double.PositiveInfinity);
        coulomb?.ChooseBatch();
    }

    public FixPhases Fixes { get; }

    public StepTimer Timer { get; }

    public ForceCalculator Forces { get; }

    public Measures Measures { get; }

    /// <summary>The electrostatics of this run, or null without a long-range solver.</summary>
    public CoulombProblem? Coulomb => Forces.Coulomb?.Problem;

    /// <summary>The longest pair cutoff.</summary>
    public double Cutoff => domain.Ranges.Cutoff;

    /// <summary>The ranks along each axis.</summary>
    public Int3 Grid => domain.GridShape;

    public ListSizes ListSizes => Forces.Pair.Sizes;

    /// <summary>Some rank's supervisor has asked, in this step, for the run to end.</summary>
    public bool StopAgreed { get; private set; }

    /// <summary>Prepares the fixes, builds the engine as <see cref="Simulation.Engine"/>, and describes it in the log.</summary>
    /// <param name="exactForces">rbe2d uses the full sum.</param>
    /// <param name="outputs">Those of the run, which tell how often it will want energies.</param>
    /// <param name="continued">The run's timer, if this repeats the set-up within a run. It then says nothing.</param>
    public static Engine SetUp(
        Simulation simulation, bool exactForces, IReadOnlyList<IOutput>? outputs = null, StepTimer? continued = null)
    {
        simulation.Engine = null;
        FreeGarbage(simulation);
        RunChecks.RequireConsistentSettings(simulation);
        simulation.Fixes.ForEach(fix => fix.Prepare());
        Array.ForEach([.. simulation.Fixes.OfType<IBeforeForces>()], fix => fix.AdaptForceField());
        StepTimer timer = continued ?? new StepTimer(simulation.Ranks.Size > 1);
        Engine engine = simulation.Engine =
            new Engine(simulation, exactForces, timer, continued is null ? simulation.Log : SilentLog.Instance);
        IEnumerable<IEnergyUser> users = simulation.Fixes.Concat<object>(outputs ?? []).OfType<IEnergyUser>();
        engine.Forces.Coulomb?.ChooseEnergyMode(
            users.Select(user => user.EnergyEvaluations(simulation.Run)).DefaultIfEmpty().Max());
        if (continued is null)
        {
            engine.Report();
        }

        FreeGarbage(simulation);
        return engine;
    }

    /// <summary>
    /// Call after moving atoms. One all-reduce raises any rank's fault, agrees on stopping, and finds how far atoms have moved,
    /// so that lists are pruned or rebuilt before they could miss a pair.
    /// </summary>
    public void UpdateNeighbors()
    {
        Measures.Outdate();
        guard.CheckPositions();
        (double sinceBuild, double sincePrune) = Forces.Pair.LoadPositions();
        Span<double> largest =
            [sinceBuild, sincePrune, simulation.Fault is null ? 0 : 1, simulation.Supervisor is { WantsStop: true } ? 1 : 0];
        Timer.LapIfParallel(Section.Neigh);
        simulation.Ranks.AllReduce(largest, Reduction.Max);
        Timer.LapIfParallel(Section.Comm);
        StopAgreed = largest[3] > 0;
        if (largest[2] > 0)
        {
            simulation.Ranks.ThrowIfAny(simulation.Fault);
        }

        if (2 * largest[0] > domain.Ranges.Skin)
        {
            RequireNoRunaway(sinceBuild, largest[0]);
            Rebuild(largest[0]);
            Timer.Rebuilds++;
        }
        else if (2 * largest[1] > domain.Ranges.PruneBuffer)
        {
            Forces.Pair.Prune();
            Timer.Prunings++;
        }

        Timer.Lap(Section.Neigh);
    }

    /// <summary>Sets the atoms' forces: the force field's, then the fixes'.</summary>
    public void ComputeForces(ForcePhase phase)
    {
        Measures.Outdate();
        if (phase == ForcePhase.Step)
        {
            AdaptForceField();
        }

        Coulomb?.Surfaces?.Update();
        var batch = new BatchNumber(simulation.Step);
        Forces.Compute(batch);
        Measures.Allow(batch);
        if (Forces.Bonded?.Fault is { } fault)
        {
            simulation.ReportFault(fault);
        }

        // Before the fixes, since a constraint would otherwise take the blame for an infinite force.
        guard.CheckForces();
        foreach (IForceFix fix in Fixes.Forces)
        {
            fix.ApplyForces(phase);
        }
    }

    /// <summary>Drops the engine's atom columns.</summary>
    public void Release() => domain.Bonded?.Release();

    /// <summary>
    /// Steps allocate nothing, so the collector would never return the last run's lists or the set-up's scratch arrays.
    /// </summary>
    private static void FreeGarbage(Simulation simulation)
    {
        const int WorthwhileAtoms = 100_000;
        if (simulation.Atoms.Count >= WorthwhileAtoms)
        {
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        }
    }

    private PairPotential Potential(CoulombSetup? coulomb)
    {
        pairSettings = simulation.ForceField.Pair;
        return new PairPotential(
            pairSettings is null ? null : exclusions.Apply(pairSettings) with { CoulombCutoff = coulombCutoff },
            simulation.System.AtomTypes,
            simulation.Units.Coulomb / simulation.ForceField.Dielectric,
            coulomb?.Problem.Parameters.Alpha ?? 0,
            coulomb?.PairTolerance ?? 0,
            mayChange: Fixes.BeforeForces.Length > 0);
    }

    private void AdaptForceField()
    {
        foreach (IBeforeForces fix in Fixes.BeforeForces)
        {
            fix.AdaptForceField();
        }

        if (!ReferenceEquals(pairSettings, simulation.ForceField.Pair))
        {
            PairPotential potential = Potential(Forces.Coulomb);
            Forces.Pair.SetPotential(potential);
            Forces.Bonded?.Pair = potential;
        }
    }

    private void ConstrainPositions()
    {
        if (Fixes.Constraints.Length > 0)
        {
            AnnounceOrder();
            Array.ForEach(Fixes.Constraints, fix => fix.ConstrainPositions());
            guard.CheckPositions();
            simulation.Ranks.ThrowIfAny(simulation.Fault);
        }
    }

    private void Rebuild(double displacement)
    {
        domain.Migrate(displacement);
        Forces.Pair.Rebuild();
        Forces.Pair.Prune();
        Forces.Bonded?.Rebuild();
        Forces.Coulomb?.Solver.Rebuild();
        AnnounceOrder();
    }

    private void AnnounceOrder()
    {
        foreach (IAtomOrderListener listener in Fixes.OrderListeners)
        {
            listener.AtomsReordered();
        }
    }

    /// <summary>In a periodic box no atom is ever lost, so a blow-up would otherwise run on.</summary>
    private void RequireNoRunaway(double own, double largest)
    {
        Vec3 size = simulation.System.Box.Size;
        if (largest > domain.Ranges.Outer + Math.Max(size.X, Math.Max(size.Y, size.Z)))
        {
            simulation.Ranks.ThrowIfAny(own == largest ? $"step {simulation.Step}: {guard.DescribeRunaway(own)}" : null);
        }
    }

    private void Report()
    {
        (ILog log, ListRanges ranges) = (simulation.Log, domain.Ranges);
        if (!simulation.IsMinimizing)
        {
            RunChecks.WarnOfLikelyMistakes(simulation, slab);
        }

        log.Line(
            $"Setting up {simulation.System.AtomCount} atoms at step {simulation.Step}: units {simulation.Units.Name}, timestep "
            + $"{simulation.Timestep:G6}");
        log.Line($"  kernels: {(target.Double ? "double" : "mixed")} precision, {target.Bits}-bit SIMD");
        log.Line($"  rank grid: {Grid.X} x {Grid.Y} x {Grid.Z}");
        log.Line($"  lists: cutoff {ranges.Cutoff:G6}, skin {ranges.Skin:G3}");
        Forces.Coulomb?.Report();
    }
}
