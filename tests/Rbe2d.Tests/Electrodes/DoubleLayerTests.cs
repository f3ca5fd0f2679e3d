using MathNet.Numerics.RootFinding;
using Rbe2d.Tests.Support;
using Rbe2d.Validation.Statistics;
using Xunit.Abstractions;
using static Rbe2d.Tests.Electrodes.Plates;
using static Rbe2d.Tests.Electrodes.Sampling;

namespace Rbe2d.Tests.Electrodes;

/// <summary>Thermal averages under rbe2d, at kT = 1.</summary>
public sealed class DoubleLayerTests(ITestOutputHelper output) : IDisposable
{
    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    /// <summary>
    /// d⟨Q⟩/dV = C₀ + Var(Q)/kT, of which C₀ is a third. At this voltage ⟨Q⟩/V is above it by less than a standard error.
    /// </summary>
    [Fact]
    public void CapacitanceFromTheMeanChargeAgreesWithThatFromItsFluctuations()
    {
        const double Voltage = 1.5, Empty = 36 / (4 * Math.PI * 6);

        // A run ten times as long puts this one's error at 2.6%. An error from 20 blocks is itself uncertain by 1/√38.
        double largestError = 0.026 * (1 + Errors / Math.Sqrt(38));
        double[] charges = sandbox.Run(Slab(6, 6, 3) + Held(0, Voltage) + """
            lattice sc 0.125 origin 0.5 0.5 0.5
            create_atoms 1 box
            set atom 1*13 charge 1
            set atom 14*26 charge -1
            pair_style lj/cut/coul/long 1.122462 3
            pair_coeff * * 1 1
            kspace_style rbe2d 1e-3
            kspace_modify batch 8 8
            fix walls all wall/lj126 zlo EDGE 1 0.5 0.561231 zhi EDGE 1 0.5 0.561231
            fix move all nve
            fix bath all langevin 1 1 1 11
            timestep 0.008
            run 2000
            compute q all layer/charge
            thermo_style custom step c_q[2]
            thermo 40
            run 800000
            """).Thermo["c_q[2]"];
        (double mean, double meanError) = Mean(charges);
        (double variance, double varianceError) = Mean(charges.Select(charge => (charge - mean) * (charge - mean)));
        var fromFluctuations = new Estimate(Empty + variance, double.Hypot(meanError / Voltage, varianceError));
        output.Agree("capacitance", mean / Voltage, fromFluctuations, largestError);
    }

    /// <summary>
    /// At a coupling 2πσℓ² of 0.02 mean-field theory holds: n = K²/(2πℓ cos² Kz), with K tan(KD/2) = 2πℓσ across a gap D, and
    /// the pressure is kT n(0). By the contact theorem that is also the push on a wall less the pull 2πℓσ² on its charge.
    /// </summary>
    [Fact]
    public void CounterionsFollowPoissonBoltzmannAndTheContactTheorem()
    {
        const double Bjerrum = 0.02, Sigma = 8, Area = 16, Height = 4.5, Bin = 0.25;
        const int Rows = 20;
        Table thermo = sandbox.Run(Slab(4, Height, 1.2) + $"""
            region inner block 0 4 0 4 0.25 4.25
            create_atoms 1 random 256 5 inner
            set type 1 charge 1
            dielectric {1 / Bjerrum}
            dielectric_layer zlo EDGE gamma 0 charge {-Sigma}
            dielectric_layer zhi EDGE gamma 0 charge {-Sigma}
            kspace_style rbe2d 1e-2
            kspace_modify batch 16 4
            fix walls all wall/harmonic zlo EDGE 400 1 0.25 zhi EDGE 400 1 0.25
            fix_modify walls virial yes
            # A rare close encounter of two point charges throws one through the soft wall.
            fix backstop all wall/reflect zlo EDGE zhi EDGE
            fix move all nve
            fix bath all langevin 1 1 1 11
            timestep 0.01
            run 2000
            reset_timestep 0
            compute f all layer/force
            variable push equal (f_walls[2]-f_walls[1])/{2 * Area}
            fix push all ave/time 2 1000 2000 v_push
            fix slow all ave/time 50 40 2000 c_thermo_press[3] c_f[2]
            fix p all ave/potential 10 200 2000 {Bin} file p.txt
            thermo_style custom step f_push f_slow[1] f_slow[2]
            {Precise}
            thermo 2000
            run 40000
            """).Thermo;

        // A harmonic wall acts as a hard one that stands back by the integral of its Boltzmann factor.
        double gap = Height - 2 * (0.25 - Math.Sqrt(Math.PI / (4 * 400)));
        double k = Brent.FindRoot(k => k * Math.Tan(k * gap / 2) - Math.Tau * Bjerrum * Sigma, 0, 3.14 / gap);
        Table profile = ReadProfile(sandbox.Read("p.txt"));
        Estimate AtRow(string column, int row) =>
            Mean(profile[column].Chunk(Rows).Select(rows => (rows[row] + rows[^(row + 1)]) / 2));
        for (int row = 3; row < Rows / 2; row++)
        {
            double z = (row - 0.5) * Bin - Height / 2;
            double density = k * (Math.Tan(k * (z + Bin / 2)) - Math.Tan(k * (z - Bin / 2))) / (Math.Tau * Bjerrum * Bin);
            output.Agree($"density at {z}", density, AtRow("charge_density", row), 0.015);
        }

        double drop = 2 * Math.Log(Math.Cos(k * 0.125) / Math.Cos(k * 1.625));
        IEnumerable<double> drops =
            profile["potential"].Chunk(Rows).Select(rows => (rows[9] + rows[10] - rows[3] - rows[16]) / 2);
        output.Agree("potential drop", drop, Mean(drops), 0.015);

        double pressure = k * k / (Math.Tau * Bjerrum), pull = thermo["f_slow[2]"][1..].Average() / Area;
        Near.Equal(-Math.Tau * Bjerrum * Sigma * Sigma, pull, 1e-3);
        output.Agree("pressure on a plate", pressure, Mean(thermo["f_push"][1..].Select(push => push + pull)), 0.04);
        output.Agree("pzz", pressure, Mean(thermo["f_slow[1]"][1..]), 0.04);
    }
}
