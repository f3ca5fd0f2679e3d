using Rbe2d.Core.Dynamics;
using Rbe2d.Core.Model;
using Rbe2d.Tests.LammpsCases;
using Rbe2d.Tests.Support;

namespace Rbe2d.Tests.Language;

public sealed class SkipRunTests : IDisposable
{
    private readonly Sandbox sandbox = LammpsCaseTests.NewSandbox();

    public void Dispose() => sandbox.Dispose();

    [Theory]
    [InlineData("print 1 file FILE")]
    [InlineData("print 1 append FILE")]
    [InlineData("log FILE\nprint 1")]
    [InlineData("write_data FILE")]
    public void ItChecksThePathAndNeitherChangesNorLeavesAFile(string writer)
    {
        sandbox.Write("precious", "kept");
        Check(writer.Replace("FILE", "precious") + "\n" + writer.Replace("FILE", "new"));
        Assert.Equal(("kept", false), (sandbox.Read("precious"), sandbox.Exists("new")));
        Assert.Contains(
            "cannot write 'missing/a'",
            Assert.ThrowsAny<SimulationException>(() => Check(writer.Replace("FILE", "missing/a"))).Message);
    }

    [Fact]
    public void LaterLinesReadWhatEarlierOnesWrote() => Assert.Equal([48, 1, 7, 5], Check("""
        write_data copy.gz
        print "variable included index 7" file part
        print 4 file values
        print 5 append values
        clear
        atom_style charge
        pair_style lj/cut/coul/cut 2.5
        read_data copy.gz
        include part
        variable listed file values
        next listed
        print "= $(atoms) $(is_file(part)) ${included} ${listed}"
        """).Printed("="));

    [Fact]
    public void TheStepMovesOnAsInTheRealJob() => Assert.Equal([5000, 25], Check("""
        run 1000 every 10 NULL
        run 1000 start 1000 stop 3000
        label again
        run 1000
        if "$(step) < 5000" then "jump SELF again"
        print "= $(step) $(time)"
        """).Printed("="));

    private RunResult Check(string script) =>
        sandbox.Run("include salt.inc\nfix move all nve\n" + script, ranks: 2, new EngineOptions(SkipRun: true));
}
