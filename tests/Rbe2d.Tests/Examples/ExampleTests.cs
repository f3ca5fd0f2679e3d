using Rbe2d.Cli.Plotting.Reading;
using Rbe2d.Tests.Support;

namespace Rbe2d.Tests.Examples;

public class ExampleTests
{
    private static readonly string Folder = Path.Combine(Tools.Repository, "examples");

    /// <summary>Every example takes its length from these variables.</summary>
    private static readonly string[] Briefly = Variables("warmup 200 steps 200 samples 10");

    public static TheoryData<string> Scripts => Find("*.in");

    public static TheoryData<string> ShellScripts => Find("*.sh");

    [Theory]
    [MemberData(nameof(Scripts))]
    public void AScriptRunsAndItsResultsCanBePlotted(string script)
    {
        using var sandbox = new Sandbox();
        Succeeded(sandbox.RunProgram(["-in", Path.Combine(Folder, script), .. Briefly]));
        string[] results = [.. Directory.GetFiles(sandbox.Folder).Where(file => Path.GetExtension(file) is ".profile" or ".txt")];
        Assert.NotEmpty(results);
        Assert.All(
            Read([sandbox.PathOf("log.rbe2d"), .. results]).SelectMany(table => table.Rows),
            row => Assert.True(row.All(double.IsFinite)));
    }

    [Fact]
    public void SkipRunPassesRigidWaterWhoseOverlapsWereNotMinimizedAway()
    {
        using var sandbox = new Sandbox();
        Succeeded(sandbox.RunProgram("-in", Path.Combine(Folder, "paper", "case2.in"), "-skiprun"));
    }

    [SkippableTheory]
    [MemberData(nameof(ShellScripts))]
    public void AShellScriptGathersARowForEachRun(string script)
    {
        using var sandbox = new Sandbox();
        var environment = new Dictionary<string, string>
        {
            ["RBE2D"] = Tools.Program,
            ["STEPS"] = "200",
            ["GAMMAS"] = "-0.5 0.5",
            ["BATCHES"] = "10 20",
        };
        string[] arguments = [Path.Combine(Folder, script), .. Variables("warmup 200")];
        Succeeded(Tools.Run(Tools.Require("sh"), arguments, sandbox.Folder, environment: environment));
        DataTable table = Read(sandbox.PathOf($"{Path.GetFileNameWithoutExtension(script)}.txt")).Single();
        Assert.Equal(2, table.Rows.Count);
        Assert.All(table.Rows, row => Assert.True(row.All(value => double.IsFinite(value) && value != 0)));
    }

    [Theory]
    [InlineData("b", 73, 219)]
    [InlineData("c", 23, 42)]
    [InlineData("d", 16, 44)]
    public void EachPanelOfCaseIIIHasThePapersIons(string panel, int cations, int anions)
    {
        using var sandbox = new Sandbox();
        RunResult result =
            sandbox.RunProgram(["-in", Path.Combine(Folder, "paper", "case3.in"), "-var", "panel", panel, .. Briefly]);
        Succeeded(result);

        // The paper's batch is too noisy for panel b, and the log must say so.
        string[] warnings = [.. result.Lines.Where(line => line.StartsWith("WARNING", StringComparison.Ordinal))];
        Assert.Equal(panel == "b", warnings.Length > 0);
        Assert.All(warnings, warning => Assert.Contains("collide so seldom", warning));
        Assert.Contains($"{cations} atoms in group cations", result.Lines);
        Assert.Contains($"{anions} atoms in group anions", result.Lines);
    }

    [SkippableFact]
    public void TheElectrolyteRunsUnderMpi()
    {
        using var sandbox = new Sandbox();
        RunResult result =
            sandbox.RunUnder("mpiexec.mpich", 2, ["-in", Path.Combine(Folder, "electrolyte.in"), .. Variables("steps 100")]);
        Succeeded(result);
        Assert.Contains("on 2 procs for 100 steps with 1200 atoms", result.Output);
        Assert.Equal(21, sandbox.ReadDump("electrolyte.lammpstrj").Count);
    }

    private static TheoryData<string> Find(string pattern) =>
        [.. Directory.GetFiles(Folder, pattern, SearchOption.AllDirectories).Select(path => Path.GetRelativePath(Folder, path))];

    private static string[] Variables(string namesAndValues) =>
        [.. Table.Words(namesAndValues).Chunk(2).SelectMany(pair => pair.Prepend("-var"))];

    private static IEnumerable<DataTable> Read(params string[] paths) =>
        ResultFile.ReadAll(paths, units: null, meanFrom: null).SelectMany(file => file.Tables);

    private static void Succeeded(RunResult result) => Assert.True(result.Status == 0, result.Output + result.Errors);
}
