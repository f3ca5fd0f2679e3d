using Rbe2d.Core.Electrostatics;
using Rbe2d.Core.Electrostatics.Waves;
using Rbe2d.Core.Model;
using Rbe2d.Core.Simd;

namespace Rbe2d.Core.Dynamics.Stepping;

/// <summary>The long-range solver of one run, with its parameters and its batch.</summary>
internal sealed class CoulombSetup
{
    private readonly Simulation simulation;
    private readonly KSpaceStyle style;
    private readonly KSpaceOptions options;
    private readonly WavePlan? plan;
    private ForceNoise? noise;

    /// <param name="grid">The shape of the rank grid.</param>
    /// <param name="log">Takes notes and warnings, which a repeated set-up does not want again.</param>
    public CoulombSetup(Simulation simulation, Slab? slab, Int3 grid, KernelTarget target, bool exactForces, ILog log)
    {
        (this.simulation, style, options) = (simulation, simulation.ForceField.KSpace!, simulation.ForceField.KSpaceOptions);
        (MolecularSystem system, ForceField field) = (simulation.System, simulation.ForceField);
        double cutoff = field.Pair!.CoulombCutoff, coulomb = simulation.Units.Coulomb / field.Dielectric;
        var census = ChargeCensus.Take(simulation.Ranks, system.Atoms, slab?.Region ?? system.Box, cutoff);
        Surfaces? surfaces = slab is null ? null : new Surfaces(slab, field, census, simulation.Units, coulomb, log);
        if (slab is null && Math.Abs(census.Net) > 1e-8 * census.Magnitude)
        {
            log.Warning($"the atoms carry a net charge of {census.Net:G6}, which a uniform background cancels.");
        }

        // With no charge there is no error to meet, and any splitting will do.
        ChargeCensus forErrors = census.Count > 0 ? census : new ChargeCensus(1, 0, 1, 1, 1, 1 / system.Box.Volume);
        double tolerance = Accuracy(simulation) * ForceUnit(simulation) / coulomb;
        Problem = new CoulombProblem(
            system, coulomb, census, slab, surfaces,
            EwaldParameters.Choose(style.Solver, options, tolerance, forErrors, system.Box, slab, cutoff, log));
        if (Problem.Parameters.Error > 1.5 * tolerance
            && (options.Alpha is not null || options.Images is not null || options.Extent is not null))
        {
            log.Warning($"with what kspace_modify has pinned (gewald, images or extent), expect an RMS force error of up to "
                + $"{Problem.Parameters.Error * coulomb:G2}. The accuracy asks for {tolerance * coulomb:G2}.");
        }

        if (style.Solver == KSpaceSolver.Ewald2d)
        {
            Solver = new Ewald2dSum(simulation.Ranks, Problem);
            return;
        }

        plan = new WavePlan(new WaveTables(Problem));
        Solver = target.Create(new EwaldSumFactory(simulation.Ranks, grid, Problem, plan));
        IsSampled = style.Solver == KSpaceSolver.Rbe2d && !exactForces && plan.Tables.Plane.Length > 0;
    }

    public CoulombProblem Problem { get; }

    public ILongRange Solver { get; }

    /// <summary>Whether forces come from random batches.</summary>
    public bool IsSampled { get; private set; }

    /// <summary>Whether reported energies come from the step's batch.</summary>
    public bool ReportsSampled { get; private set; }

    /// <summary>
    /// The error allowed in the force between two unit charges in the pair kernels, where it adds up over many neighbors.
    /// </summary>
    public double PairTolerance
    {
        get
        {
            double cutoff = simulation.ForceField.Pair!.CoulombCutoff, rms = Math.Max(Problem.Census.Rms, 1e-100);
            double neighborSquares = Math.Max(4.2 * Math.Pow(cutoff, 3) * Problem.Census.SquareDensity, 4 * rms * rms);
            return 0.5 * Problem.Parameters.Tolerance / (rms * Math.Sqrt(neighborSquares));
        }
    }

    private double PairsPerAtom =>
        Math.Tau / 3 * Math.Pow(simulation.ForceField.Pair!.CoulombCutoff, 3) * simulation.System.AtomCount
        / Problem.Region.Volume;

    /// <summary>The relative accuracy, whether the script gave that or an absolute one.</summary>
    public static double Accuracy(Simulation simulation) =>
        simulation.ForceField.KSpaceOptions.AbsoluteAccuracy / ForceUnit(simulation) ?? simulation.ForceField.KSpace!.Accuracy;

    /// <summary>Chooses the batch. Atoms must be in their subdomains, since a heating limit is met by measuring.</summary>
    public void ChooseBatch()
    {
        if (!IsSampled)
        {
            return;
        }

        var planner = new BatchPlanner(plan!.Tables, Problem);
        var meter = new NoiseMeter(simulation, Solver);
        if (options.HeatingLimit is double limit)
        {
            noise = UseQuietEnough(planner, meter, limit, fromCost: plan.Tables.Costs.Of(WaveSet.BandWidth, 2));
        }
        else if (options.Sampler == Sampler.Independent)
        {
            plan.Sampler = new IndependentSampler(
                plan.Tables,
                options.BatchSize ?? 2 * options.BatchShape?.InPlane * options.BatchShape?.Normal ?? 100,
                options.Seed);
        }
        else
        {
            UseProduct(options.BatchShape is var (inPlane, normal) ? new BatchShape(inPlane, normal)
                : options.BatchSize is int size ? planner.ForSize(size)
                : planner.ForCost(BatchPlanner.DefaultCost(PairsPerAtom, simulation.System.AtomCount)));
        }

        IsSampled = plan.Sampler is not null;
    }

    /// <summary>Decides whether reported energies come from the full sum, by counting vector operations for 16 atoms.</summary>
    /// <param name="evaluations">How often the run will ask for energies.</param>
    public void ChooseEnergyMode(long evaluations)
    {
        const double Share = 0.1, Negligible = 2e9, OtherWork = 3000, PairCost = 70, SumsShare = 0.4;
        if (!IsSampled)
        {
            return;
        }

        WaveSet batch = plan!.Sampler!.Draw(default);
        double run = (simulation.Run.Last - simulation.Run.First)
            * (PairCost * PairsPerAtom + plan.Tables.Costs.Of(batch.Plane.Length, batch.MeanNormals) + OtherWork);
        double exact = Math.Max(1, evaluations) * SumsShare
            * plan.Tables.Costs.Of(plan.Tables.Plane.Length, plan.Tables.FullPairCount / plan.Tables.Plane.Length);
        bool affordable = (exact < Share * run || exact * simulation.System.AtomCount / 16 < Negligible)
            && plan.Tables.FullPairCount < WaveLimits.Most / 10;
        ReportsSampled = options.Energy == EnergyMode.Sampled || (options.Energy == EnergyMode.Auto && !affordable);
    }

    /// <summary>The long-range energy from the mean of so many batches, or from the full sum if that costs no more.</summary>
    public double EstimateEnergy(int batches)
    {
        if (!IsSampled || plan!.Tables.FullPairCount <= Math.Min(0.5 * batches * plan.Sampler!.Size, WaveLimits.Most / 10))
        {
            return Solver.Energy(null).Energy;
        }

        double sum = 0;
        for (uint draw = 1; draw <= batches; draw++)
        {
            sum += Solver.Energy(new BatchNumber(simulation.Step, draw)).Energy;
        }

        return sum / batches;
    }

    /// <summary>
    /// Writes the solver's part of the set-up block. With batches it measures their noise, which overwrites the forces.
    /// </summary>
    public void Report()
    {
        (ILog log, EwaldParameters parameters) = (simulation.Log, Problem.Parameters);
        string name = style.Solver.ToString().ToLowerInvariant();
        string images = Problem.Slab is null ? "periodic in z"
            : style.Solver == KSpaceSolver.Ewald2d ? "all image orders"
            : $"M = {parameters.ImageOrder}, Lz = {parameters.Extent:G6}";
        log.Line($"  solver: {name}, alpha = {parameters.Alpha:G6}, {images}, k max = {parameters.WaveLimit:G4}");
        log.Line($"  estimated RMS force error{(IsSampled ? " of the mean" : "")}: {parameters.Error * Problem.Coulomb:G2} "
            + $"(at most {parameters.Tolerance * Problem.Coulomb:G2} asked)");
        if (Problem.Slab is { } slab && (simulation.ForceField.LowerLayer ?? simulation.ForceField.UpperLayer) is not null)
        {
            log.Line(
                $"  layers: gamma = {slab.LowerGamma:G6} at z = {slab.Bottom:G6}, gamma = {slab.UpperGamma:G6} at z "
                + $"= {slab.Top:G6}");
        }

        if (!IsSampled)
        {
            log.Line(plan is null
                ? "  batch: none, all pairs are summed"
                : $"  batch: none, the full sum of about {4 * plan.Tables.FullPairCount:F0} waves");
            return;
        }

        log.Line($"  batch: {plan!.Sampler!.Description}, seed {options.Seed}");
        log.Line(
            "  energy and pressure: "
            + $"{(ReportsSampled ? "sampled from the batch, so they carry its noise" : "exact, from the full sum")}");
        // Scripts loop over short runs, which should not spend their time here. 'run 0' is how one asks for the figure.
        bool isBrief = simulation.Options.SkipRun || simulation.Run.Last - simulation.Run.First is > 0 and < 200;
        noise ??= new NoiseMeter(simulation, Solver).Measure(isBrief);
        noise.Report(plan.Sampler.Size);
    }

    /// <summary>The force in which the accuracy is given.</summary>
    private static double ForceUnit(Simulation simulation) =>
        simulation.Units.Coulomb / Math.Max(simulation.ForceField.Dielectric, 1);

    private void UseProduct(BatchShape shape) =>
        plan!.Sampler = new ProductSampler(plan.Tables, shape, options.Seed) is { IsFullSum: false } sampler ? sampler : null;

    /// <summary>
    /// Finds the cheapest batch whose measured heating is below a rate. Returns that noise, or null for the full sum.
    /// </summary>
    private ForceNoise? UseQuietEnough(BatchPlanner planner, NoiseMeter meter, double limit, double fromCost)
    {
        const double Resolution = 1.1;
        double tooNoisy = fromCost, enough = double.PositiveInfinity;
        (IWaveSampler? Sampler, ForceNoise? Noise) best = default;
        for (double cost = fromCost; enough > 1.01 * Resolution * tooNoisy;)
        {
            if (options.Sampler == Sampler.Independent)
            {
                plan!.Sampler =
                    new IndependentSampler(plan.Tables, (int)Math.Min(8 * cost / fromCost, int.MaxValue), options.Seed);
            }
            else
            {
                UseProduct(planner.ForCost(cost));
            }

            ForceNoise? measured = plan!.Sampler is null ? null : meter.Measure();
            double excess = measured?.HeatingRate / limit ?? 0;
            (tooNoisy, enough, best) = excess > 1 ? (cost, enough, best) : (tooNoisy, cost, (plan.Sampler, measured));
            // The variance can fall faster than the cost grows, so each stride goes only part of the way. An overshoot is
            // bisected.
            cost = double.IsFinite(enough) ? Math.Sqrt(tooNoisy * enough) : cost * Math.Clamp(Math.Sqrt(excess), Resolution, 4);
        }

        plan!.Sampler = best.Sampler;
        return best.Noise;
    }
}
