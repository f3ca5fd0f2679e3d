using Rbe2d.Core.Dynamics;
using Rbe2d.Tests.LammpsCases;
using Rbe2d.Tests.Support;

namespace Rbe2d.Tests.Output;

public sealed class DumpTests : IDisposable
{
    private const string Salt = "include salt.inc\nfix 1 all nve\n";

    private readonly Sandbox sandbox = LammpsCaseTests.NewSandbox();

    public static TheoryData<string> Writers =>
    [
        "dump 1 all custom 1 FILE id x",
        "dump 1 all dcd 1 FILE",
        "write_dump all xyz FILE",
        "fix 2 all ave/time 1 1 1 c_thermo_temp file FILE",
        "fix 2 all print 1 text file FILE",
    ];

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(7)]
    public void SortsByAnyColumnWithTiesById(int ranks)
    {
        sandbox.Run("""
            region box block 0 10 0 10 0 10
            create_box 1 box
            create_atoms 1 random 3000 1 NULL
            mass 1 1
            variable key atom (id*37)%11
            write_dump all custom keys.dump v_key id modify sort -1 header no
            write_dump all custom ids.dump id modify header no
            """, ranks);
        IEnumerable<int> ids = Enumerable.Range(1, 3000);
        Assert.Equal(
            ids.OrderByDescending(id => id * 37 % 11).Select(id => $"{id * 37 % 11} {id}"),
            File.ReadLines(sandbox.PathOf("keys.dump")));
        Assert.Equal(ids.Select(id => $"{id}"), File.ReadLines(sandbox.PathOf("ids.dump")));
    }

    [Fact]
    public void AFrameLargerThanAMessageArrivesWhole()
    {
        // Each of the two ranks has 18 MB to write.
        sandbox.Run("""
            lattice sc 1
            region box block 0 30 0 30 0 20
            create_box 1 box
            create_atoms 1 box
            mass 1 1
            write_dump all custom wide.dump id id modify header no format int %999d
            """, ranks: 2);
        Assert.Equal(Enumerable.Range(1, 18_000).Select(id => $"{id,999} {id,999}"), File.ReadLines(sandbox.PathOf("wide.dump")));
    }

    [Fact]
    public void CoordinatesAreWrappedWithoutMovingAtoms()
    {
        sandbox.Run("""
            region box block 0 10 0 10 0 10
            create_box 1 box
            create_atoms 1 single 9.99 5 5
            mass 1 1
            pair_style lj/cut 2
            pair_coeff * * 1 1
            velocity all set 1 0 0
            fix 1 all nve
            dump 1 all custom 4 edge.dump id x ix xu
            run 8
            """);
        Near.Equal([1, 0.01, 1, 10.01], sandbox.ReadDump("edge.dump")[1].Atoms.Rows[0], 1e-9);
    }

    [Fact]
    public void AConvergedMinimizationWritesItsLastStep()
    {
        RunResult result = sandbox.Run(Salt + "dump 1 all atom 100000 relaxed.dump\nminimize 1e-3 0 1000 10000");
        Assert.Equal([0, (long)result.Thermo["Step"][^1]], sandbox.ReadDump("relaxed.dump").Select(frame => frame.Step));
    }

    [SkippableFact]
    public void TextIsLaidOutExactlyAsLammpsDoes()
    {
        const string Script = Salt + """
            compute layers all chunk/atom bin/1d z lower 2 units box
            fix 2 all ave/chunk 1 1 1 layers density/number vx file chunk.txt
            fix 3 all ave/histo 1 1 1 -1 1 4 vx mode vector file histo.txt
            fix 4 all ave/time 1 1 1 c_thermo_temp file scalar.txt
            fix 5 all ave/time 1 1 1 c_thermo_temp mode vector file vector.txt
            dump 1 all custom 1 custom.txt id type x y z vx
            dump_modify 1 sort id
            dump 2 all xyz 1 xyz.txt
            run 0
            """;
        using Sandbox theirs = LammpsCaseTests.NewSandbox();
        RunResult expected = theirs.RunLammps(Script), actual = sandbox.Run(Script, 2, new EngineOptions(DoublePrecision: true));
        Assert.Equal(LammpsCaseTests.ThermoLines(expected), LammpsCaseTests.ThermoLines(actual));
        Assert.All(
            ["chunk.txt", "histo.txt", "scalar.txt", "vector.txt", "custom.txt", "xyz.txt"],
            file => Assert.Equal(theirs.Read(file), sandbox.Read(file)));
    }

    [Theory]
    [InlineData("fix 3 all print 1 text file ./shared", true)]
    [InlineData("dump 1 all atom 1 shared", true)]
    [InlineData("fix 2 all print 1 again append shared", false)]
    [InlineData("fix 3 all print 1 text append shared", false)]
    [InlineData("unfix 2\ndump 1 all atom 1 shared", false)]
    [InlineData("fix 3 all print 1 text file /dev/null\ndump 1 all atom 1 /dev/null", false)]
    public void OutputsThatWouldGarbleOneFileDrawAWarning(string second, bool garbles) => Assert.Equal(
        garbles,
        sandbox.Run($"{Salt}fix 2 all print 1 text append shared\n{second}\nrun 2", 2).Output
            .Contains("will garble", StringComparison.Ordinal));

    [Theory]
    [MemberData(nameof(Writers))]
    public void SkippingRunsLeavesFilesAlone(string writer)
    {
        sandbox.Write("precious", "results");
        sandbox.Run($"{Salt}{writer.Replace("FILE", "precious")}\nrun 10", 2, new EngineOptions(SkipRun: true));
        Assert.Equal("results", sandbox.Read("precious"));
    }

    [Theory]
    [MemberData(nameof(Writers))]
    [InlineData("dump 1 all atom 1000 FILE.*\ndump_modify 1 delay 1000")]
    public void AMissingFolderIsFoundBeforeAnyStep(string writer) =>
        Assert.Contains(
            "cannot write 'nowhere/file", sandbox.Error($"{Salt}{writer.Replace("FILE", "nowhere/file")}\nrun 0", ranks: 2));

    [SkippableTheory]
    [MemberData(nameof(Writers))]
    public void AFullDiskIsAnError(string writer)
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "Only Linux has /dev/full.");
        Assert.Contains(
            "cannot write '/dev/full': No space left",
            sandbox.Error($"{Salt}{writer.Replace("FILE", "/dev/full")}\nrun 2", ranks: 3));
    }

    public void Dispose() => sandbox.Dispose();
}
