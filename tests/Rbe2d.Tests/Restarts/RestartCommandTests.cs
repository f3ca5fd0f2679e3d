using Rbe2d.Core.Dynamics;
using Rbe2d.Core.IO.Restarts;
using Rbe2d.Script;
using Rbe2d.Tests.Support;
using static Rbe2d.Tests.Restarts.RestartSystem;

namespace Rbe2d.Tests.Restarts;

public class RestartCommandTests
{
    private const string Ready = Build + RigidNvt;

    [Fact]
    public void FilesFollowTheirSchedulesAndTheStarFindsTheHighestStep()
    {
        using Sandbox sandbox = NewSandbox();
        sandbox.Write("n.999.partial", "");
        RunResult result = sandbox.Run(Ready + """
            variable when equal logfreq(3,2,5)
            restart v_when n
            restart 5 a b
            run 16
            restart 0
            run 20
            clear
            read_restart n.*
            print "numbered $(step)"
            clear
            read_restart a
            print "first $(step)"
            clear
            read_restart b
            print "second $(step)"
            """);
        Assert.Equal(["n.15", "n.3", "n.6", "n.999.partial"], sandbox.Names("n.*"));
        Assert.Equal([15, 15, 10], [result.Printed("numbered")[0], result.Printed("first")[0], result.Printed("second")[0]]);
    }

    [Theory]
    [InlineData("restart 5 missing/r\nrun 10", "cannot write 'missing/r.0': its folder does not exist")]
    [InlineData("restart 5 r.%", "Remove the %")]
    [InlineData("clear\nread_restart none.*", "no restart file fits 'none.*'")]
    [InlineData("clear\nread_restart none", "'none': there is no such file")]
    [InlineData("clear\nread_restart slab.inc", "'slab.inc' is not an rbe2d restart file")]
    [InlineData("clear\nwrite_restart r", "there is no box yet")]
    [InlineData("read_restart version1.restart", "the box exists already")]
    [InlineData("timer timeout 2h", "HH:MM:SS")]
    public void MistakesAreExplained(string lines, string expected)
    {
        using Sandbox sandbox = NewSandbox();
        Assert.Contains(expected, sandbox.Error(Ready + lines, ranks: 2));
    }

    [Theory]
    [InlineData("write_restart")]
    [InlineData("write_data")]
    public void AResultThatCannotBeWrittenIsRescued(string command)
    {
        using Sandbox sandbox = NewSandbox();

        // Behind an if, the path cannot be checked before the run.
        string script = $"{Ready}run 7\nif 1 then '{command} missing/result'";
        Assert.Contains("saved in rbe2d.restart.7", sandbox.Error(script, ranks: 2));
        Assert.Equal(7, sandbox.Run("read_restart rbe2d.restart.*\nprint \"at $(step)\"").Printed("at")[0]);
    }

    [SkippableFact]
    public void AFullDiskIsAnError()
    {
        Skip.IfNot(File.Exists("/dev/full"));
        using Sandbox sandbox = NewSandbox();
        Assert.Contains("cannot write '/dev/full'", sandbox.Error(Ready + "write_restart /dev/full", ranks: 2));
    }

    [SkippableFact]
    public void AFileOfLammpsIsRefusedByName()
    {
        using var sandbox = new Sandbox();
        sandbox.RunLammps("region box block 0 1 0 1 0 1\ncreate_box 1 box\nmass 1 1\nwrite_restart theirs");
        Assert.Contains("'theirs' is a LAMMPS restart file", sandbox.Error("read_restart theirs"));
    }

    [Fact]
    public void SkipRunFindsALastMistakeAndTouchesNoRestartFile()
    {
        using Sandbox sandbox = NewSandbox();
        sandbox.Write("precious", "kept");
        string stage = $"restart 1 precious other\nrun 100000000\nwrite_restart precious\nwrite_restart new.*\n"
            + $"clear\nread_restart new.*\n{RigidNvt}";
        Exception error = Assert.ThrowsAny<Core.Model.SimulationException>(
            () => sandbox.Run(Ready + stage + stage + "rnu 10", 2, new EngineOptions(SkipRun: true)));
        Assert.Contains("unknown command 'rnu'", error.Message);
        Assert.Equal("kept", sandbox.Read("precious"));
        Assert.Empty(sandbox.Names("new*").Concat(sandbox.Names("other*")).Concat(sandbox.Names("*.partial")));
    }

    [Theory]
    [InlineData("run 100000000")]
    [InlineData("run 100000000 every 3 NULL")]
    [InlineData("minimize 0 0 100000000 100000000")]
    public void TheTimeLimitSavesTheRunAndSkipsLaterOnes(string run)
    {
        using Sandbox sandbox = NewSandbox();
        RunResult result = sandbox.Run(
            Ready + $"""
                timer timeout 1:00:00
                print "before $(timeremain)"
                timer timeout 0.0001 every 4
                {run}
                print "stopped $(step) $(timeremain)"
                run 10
                print "skipped $(step)"
                timer timeout off
                run 10
                print "again $(step)"
                """,
            ranks: 2);
        double step = result.Printed("stopped")[0];
        Assert.InRange(result.Printed("before")[0], 3000, 3600);
        Assert.InRange(step, 3, 4);
        Assert.Equal(
            [0, step, step + 10], [result.Printed("stopped")[1], result.Printed("skipped")[0], result.Printed("again")[0]]);
        Assert.Equal([$"rbe2d.restart.{step}"], sandbox.Names("rbe2d.restart.*"));
        Assert.Equal(0, result.Status);
    }

    [Theory]
    [InlineData("run 100", 1)]
    [InlineData("run 0", 0)]
    [InlineData("minimize 0 0 100 1000", 1)]
    public void ASignalEndsTheScriptWithARestartFile(string run, int step)
    {
        using Sandbox sandbox = NewSandbox();
        sandbox.Write("job.in", $"{Ready}restart 1000 saved\n{run}\nprint unreached");
        RunResult result = sandbox.Run(new ScriptJob("job.in") { Signal = new StopSignal { Number = 15 } }, ranks: 2);
        Assert.Equal(143, result.Status);
        Assert.Contains($"    read_restart saved.{step}", result.Lines);
        Assert.DoesNotContain("unreached", result.Output);
        Assert.True(sandbox.Exists($"saved.{step}"));
    }
}
