using Rbe2d.Tests.Support;

namespace Rbe2d.Tests.Fixes;

/// <summary>Short trajectories under each deterministic fix, against LAMMPS. The fix under test is called f.</summary>
public sealed class FixTrajectoryTests : IDisposable
{
    private const string Nve = "fix move all nve\n";
    private const string Counted = "\nfix_modify f energy yes virial yes";
    private const string Lateral = "\ncompute lateral all temp/partial 1 1 0\nfix_modify f temp lateral";
    private const string Growing = "pair_style soft 1.6\npair_coeff * * 0\nvariable a equal ramp(1,30)\n";
    private const string Variables = """
        variable rising equal 1+0.01*step
        variable local atom 0.1*z*vx
        variable spring atom -0.2*(z-3)
        variable stored atom 0.1*(z-3)^2
        variable floor equal 0.005*step
        region core block 1 6 1 6 INF INF units box
        group inner region core
        region middle block INF INF INF INF 2.5 5 units box

        """;

    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [SkippableTheory]
    [InlineData("fix f light nve", "")]
    [InlineData("fix f all nve/limit 0.008", "f_f")]
    [InlineData("fix f all nvt temp 1 2 0.1", "f_f f_f[1] f_f[5] f_f[7] f_f[12]")]
    [InlineData(
        "fix f heavy nvt temp 1 1 0.2 tchain 1\nfix g light nvt temp 3 3 0.1 tchain 5 tloop 3 drag 0.5", "f_f f_g c_g_temp")]
    [InlineData("fix f all nvt temp 1 1 0.1" + Lateral, "f_f c_lateral")]
    [InlineData(Nve + "fix f heavy langevin 0 0 0.5 7 scale 2 3", "")]
    [InlineData(Nve + "fix f all temp/berendsen 1 2 0.1", "f_f")]
    [InlineData(Nve + "fix f light temp/berendsen v_rising 2 0.1" + Lateral, "f_f")]
    [InlineData("fix f heavy nvt temp 1 1 0.1\nfix g light nvt temp 3 3 0.1\nfix_modify g temp thermo_temp", "f_f f_g")]
    [InlineData(Nve + "fix f light temp/berendsen 1 1 0.1\nfix g heavy temp/berendsen 3 3 0.1", "f_f f_g")]
    [InlineData(Nve + "fix f light temp/berendsen 1 1 0.1\nfix g all temp/berendsen 3 3 0.1", "f_f f_g")]
    [InlineData(Nve + "fix f light temp/rescale 2 1 1 0 0.5\nfix g heavy temp/rescale 4 3 3 0 0.5", "f_f f_g")]
    [InlineData(Nve + "fix f all temp/rescale 2 1 2 0.2 0.6", "f_f")]
    [InlineData(Nve + "fix f all wall/lj126 zhi EDGE 1 0.7 2 zlo 0.1 v_rising 0.6 1.5" + Counted, "f_f f_f[1] f_f[2]")]
    [InlineData(Nve + "fix f heavy wall/lj93 zlo EDGE 2 0.8 3 zhi EDGE 1 0.7 2.5" + Counted, "f_f f_f[1] f_f[2]")]
    [InlineData(
        Nve + "lattice sc 0.125\nfix f all wall/lj1043 zlo -0.05 0.5 0.8 3 zhi 7 1 0.7 2.5 units lattice", "f_f f_f[1] f_f[2]")]
    [InlineData(
        Nve + "fix f inner wall/harmonic zlo v_floor 20 1 1.5 xhi 8 3 1 3 ylo EDGE 2 1 2 pbc yes" + Counted, "f_f f_f[1] f_f[2]")]
    [InlineData(Nve + "fix f all wall/reflect zlo 0.8 zhi 6.2 units box", "")]
    [InlineData(Nve + "fix f heavy setforce 0 NULL 0.5", "f_f[1] f_f[2] f_f[3]")]
    [InlineData(Nve + "fix f all setforce v_local v_rising NULL region middle", "f_f[1] f_f[2] f_f[3]")]
    [InlineData(Nve + "fix f light addforce 0.3 -0.2 0.1" + Counted, "f_f f_f[1] f_f[2] f_f[3]")]
    [InlineData(Nve + "fix f all addforce v_rising 0 v_local every 2 region middle", "f_f f_f[1] f_f[3]")]
    [InlineData(Nve + "fix f heavy addforce 0 0 v_spring energy v_stored" + Counted, "f_f f_f[3]")]
    [InlineData(Nve + "fix f all efield 0.5 0 -2" + Counted, "f_f f_f[1] f_f[2] f_f[3]")]
    // Not the scalar: LAMMPS of 2021 gives every atom the first one's energy.
    [InlineData(Nve + "fix f light efield v_rising 0.1 v_spring region middle energy v_stored", "f_f[1] f_f[2] f_f[3]")]
    [InlineData(Nve + "fix f heavy momentum 1 linear 1 0 1", "")]
    [InlineData(Nve + "fix f light momentum 4 linear 1 1 1 angular rescale", "")]
    [InlineData(Nve + Growing + "fix f all adapt 1 pair soft a * * v_a", "")]
    [InlineData(Nve + "pair_style lj/cut 2.5\npair_coeff 1 1 1 0.7\npair_coeff 2 2 1 1\npair_modify shift yes\n"
        + "fix f all adapt 3 pair lj/cut sigma 1 1 v_rising pair lj/cut epsilon 2 2 v_rising scale yes reset yes", "")]
    [InlineData(Nve + Growing + "restart 7 a b\nfix f all adapt 0 pair soft a * * v_a", "")]
    [InlineData(Nve + Growing + "restart 7 a b\nfix f all adapt 5 pair soft a * * v_a", "")]
    public void IonsMoveAsInLammps(string fixes, string columns) =>
        Compare(FixSystems.Ions(sandbox) + Variables + fixes, columns, 1e-9);

    [SkippableTheory]
    [InlineData(true, Nve + "fix f all shake 1e-12 500 0 b 1 a 1")]
    [InlineData(true, Nve + "fix f all rattle 1e-12 500 0 b 1 a 1")]
    [InlineData(false, Nve + "fix f all shake 1e-12 500 0 b 1 2 a 1 2")]
    [InlineData(false, Nve + "fix f all shake 1e-12 500 0 t 2")]
    [InlineData(false, Nve + "group some molecule 1:30\nfix f some shake 1e-12 500 0 t 1 a 1\nfix_modify f virial no")]
    [InlineData(false, Nve + "fix f all rattle 1e-12 500 0 b 1 2 a 2")]
    public void MoleculesMoveAsInLammps(bool onlyWater, string fixes) =>
        Compare(FixSystems.Molecules(sandbox, onlyWater) + fixes, "ebond eangle", 1e-7);

    /// <summary>
    /// One run only: a thermostat leaves atoms a hair off their constraints, and LAMMPS starts a run with the forces there.
    /// </summary>
    [SkippableTheory]
    [InlineData("fix f all shake 1e-12 500 0 m 1 a 1\nfix bath all nvt temp 300 300 20")]
    [InlineData("fix bath all nvt temp 300 300 20\nfix f all rattle 1e-12 500 0 b 1 2 a 1 2")]
    public void ThermostattedMoleculesMoveAsInLammps(string fixes) =>
        Compare(FixSystems.Molecules(sandbox) + fixes, "ecouple", 1e-7, "run 30");

    /// <summary>Two runs by default, so that what a fix carries from one to the next is compared too.</summary>
    private void Compare(string setup, string columns, double tolerance, string runs = "run 20\nrun 10")
    {
        string script = $"""
            {setup}
            thermo_style custom step temp pe press pxx pxy pxz pyz {columns}
            thermo_modify format float %.15g
            thermo 4
            dump d all custom 10 trajectory.dump id xu yu zu vx vy vz fx fy fz
            dump_modify d format float %.15g
            {runs}
            """;
        IReadOnlyList<Table> expected = sandbox.RunLammps(script).Tables;
        Table expectedAtoms = sandbox.ReadDump("trajectory.dump")[^1].Atoms;
        foreach (int ranks in new[] { 1, 2, 3, 4 })
        {
            IReadOnlyList<Table> actual = sandbox.Run(script, ranks, FixSystems.Exact).Tables;
            Assert.All(expected, (table, run) => Near.Equal(table, actual[run], tolerance));
            Near.Equal(expectedAtoms, sandbox.ReadDump("trajectory.dump")[^1].Atoms, tolerance);
        }
    }
}
