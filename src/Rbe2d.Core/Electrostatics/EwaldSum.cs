using System.Numerics;
using Rbe2d.Core.Electrostatics.Waves;
using Rbe2d.Core.Model;
using Rbe2d.Core.Parallel;
using Rbe2d.Core.Simd;

namespace Rbe2d.Core.Electrostatics;

/// <summary>The waves of an <see cref="EwaldSum{TLanes, T}"/>.</summary>
internal sealed class WavePlan(WaveTables tables)
{
    private WaveSet? full;

    public WaveTables Tables { get; } = tables;

    /// <summary>Null when forces take the full sum.</summary>
    public IWaveSampler? Sampler { get; set; }

    /// <summary>Listed on first use, since a large rbe2d run may never need it.</summary>
    public WaveSet Full => full ??= Tables.FullSet();
}

internal sealed class EwaldSumFactory(Communicator ranks, Int3 grid, CoulombProblem problem, WavePlan plan)
    : IKernelFactory<ILongRange>
{
    public ILongRange Create<TLanes, T>()
        where TLanes : unmanaged, ILanes<TLanes, T>
        where T : unmanaged, IFloatingPointIeee754<T> => new EwaldSum<TLanes, T>(ranks, grid, problem, plan);
}

/// <summary>
/// The solvers ewald and rbe2d, which differ only in their waves: all of them, or a new random batch each step.
/// </summary>
internal sealed class EwaldSum<TLanes, T> : ILongRange
    where TLanes : unmanaged, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Communicator ranks;
    private readonly Int3 grid;
    private readonly CoulombProblem problem;
    private readonly WavePlan plan;
    private readonly Atoms atoms;
    private readonly PlanarTerm planar;
    private readonly PlanarKernel<TLanes, T> planarKernel;
    private readonly double[] planarSeries;

    /// <summary>
    /// The planar term's sums and then those of <see cref="share"/>, together so that one all-reduce serves both.
    /// </summary>
    private double[] sums = [];

    /// <summary>The share last summed is one of the other two.</summary>
    private WaveShare<TLanes, T>? share, ofFullSum, ofBatch;
    private BatchNumber? summed;

    /// <param name="grid">The shape of the rank grid.</param>
    public EwaldSum(Communicator ranks, Int3 grid, CoulombProblem problem, WavePlan plan)
    {
        (this.ranks, this.grid, this.problem, this.plan, atoms) = (ranks, grid, problem, plan, problem.System.Atoms);
        planar = new PlanarTerm(problem);
        planarKernel = new PlanarKernel<TLanes, T>(atoms, problem.Region.Lo.Z, planar.Period, planar.ModeCount);
        planarSeries = new double[2 * planar.ModeCount];
    }

    /// <summary>Each part of the ranks reduces these for itself, so their last bits may differ between parts.</summary>
    private ChargeMoments OwnMoments => PlanarTerm.MomentsOf(sums);

    private Span<double> WaveSums => sums.AsSpan(planar.SumCount, share!.SumCount);

    public void Rebuild()
    {
        ofFullSum?.Outdate();
        ofBatch?.Outdate();
    }

    public void Start(BatchNumber? batch)
    {
        summed = plan.Sampler is null ? null : batch;
        share = summed is { } number ? ShareOf(plan.Sampler!.Draw(number), ref ofBatch) : ShareOf(plan.Full, ref ofFullSum);
        if (sums.Length < planar.SumCount + share.SumCount)
        {
            sums = new double[planar.SumCount + share.SumCount];
        }

        planarKernel.Accumulate(sums.AsSpan(0, planar.SumCount));
        share.Accumulate(WaveSums, sums.AsSpan(0, planar.SumCount));
    }

    public void Reduce() => ranks.SumByPart(sums.AsSpan(0, planar.SumCount + share!.SumCount), share.Partition);

    public void AddForces()
    {
        share!.Evaluate(WaveSums);
        Parabola potential = planar.Potential(OwnMoments) + problem.SurfacePotential(OwnMoments);
        planar.Series(sums, planarSeries, field: true);
        planarKernel.AddTo(atoms.Fz, planarSeries, new Parabola(-potential.Linear, -2 * potential.Square, 0));
    }

    public ChargeMoments Moments() => ranks.BroadcastValue(OwnMoments);

    public EnergyTerm Energy(BatchNumber? batch)
    {
        Sum(batch);
        // Every crew has all the sums between its ranks, so the first one speaks for all.
        bool speaks = share!.Partition.CrewOf(ranks.Rank) == 0;
        EnergyTerm own = speaks ? share.Waves.Energy(WaveSums, problem.Parameters.Alpha) : default;
        return ranks.Sum(ranks.IsRoot ? own + planar.Energy(sums) + problem.SelfAndSurfaceEnergy(OwnMoments) : own);
    }

    public void AddPerAtomEnergy(BatchNumber? batch, double[] energies)
    {
        Sum(batch);
        double[] pairwise = new double[atoms.PaddedCount];
        share!.Evaluate(WaveSums, pairwise);
        planar.Series(sums, planarSeries, field: false);
        planarKernel.AddTo(pairwise, planarSeries, planar.Potential(OwnMoments));
        for (int atom = 0; atom < atoms.Count; atom++)
        {
            energies[atom] += pairwise[atom] / 2;
        }

        problem.AddSelfAndSurfaceEnergies(OwnMoments, energies);
    }

    private WaveShare<TLanes, T> ShareOf(WaveSet waves, ref WaveShare<TLanes, T>? kept) =>
        kept?.Whole == waves ? kept : kept = new WaveShare<TLanes, T>(ranks, grid, atoms, problem.Region.Lo, plan.Tables, waves);

    private void Sum(BatchNumber? batch)
    {
        if (plan.Sampler is not null && batch != summed)
        {
            Start(batch);
            Reduce();
        }
    }
}
