using Rbe2d.Tests.LammpsCases;
using Rbe2d.Tests.Support;

namespace Rbe2d.Tests.Language;

public class VariableTests
{
    [Fact]
    public void TheOnlyPartitionTakesEveryValue()
    {
        using var sandbox = new Sandbox();
        RunResult result = sandbox.Run("""
            variable replica world only
            variable name universe first second
            variable count uloop 2
            label again
            print "> ${replica} ${name} ${count}"
            next name count
            jump SELF again
            """);
        Assert.Equal(["> only first 1", "> only second 2"], result.Lines.Where(line => line[0] == '>'));
        Assert.Contains("one partition", sandbox.Error("variable replica world a b"));
    }

    [Fact]
    public void SetNeedsValuesOnlyForTheAtomsThatItChanges()
    {
        const string Start = "include salt.inc\nset type 1 charge 4\nset type 2 charge 0\nvariable inverse atom 1/q\n";
        using Sandbox sandbox = LammpsCaseTests.NewSandbox();
        Assert.Contains(
            "mean 0.25",
            sandbox.Run(Start + "set type 1 charge v_inverse\nprint 'mean $(charge(all)/count(cations))'\n", ranks: 2).Output);
        Assert.Contains("is not finite for atom", sandbox.Error(Start + "set type * charge v_inverse\n", ranks: 2));
    }
}
