using Rbe2d.Core.Dynamics;
using Rbe2d.Core.Model;
using Rbe2d.Tests.Support.Physics;

namespace Rbe2d.Tests.Electrostatics;

/// <summary>The measured RMS force error of ewald against ewald2d, on the kinds of system that strain the estimates.</summary>
public sealed class AccuracyTests
{
    private static readonly Dictionary<string, Specimen> Systems = new()
    {
        ["1:100 between metals"] = Salt(60, 60, 0.6, 16, cutoff: 20).Between(-1, -1),
        ["1:100 between insulators"] = Salt(60, 60, 0.6, 16, cutoff: 20).Between(0.95, 0.95),
        ["1:10"] = Salt(20, 20, 2, 24, cutoff: 6).Between(1, -1),
        ["1:1"] = Salt(10, 10, 10, 30, cutoff: 3).Between(0.6, -0.33),
        ["10:1"] = Salt(5, 5, 50, 30, cutoff: 4).Between(-1, -1),
        ["10:1 with no layers"] = Salt(5, 5, 50, 30, cutoff: 4),
        ["a narrow strip"] = Salt(40, 3, 4, 24, cutoff: 6).Between(0.9, 0.9),
        ["counterions"] = Salt(15, 15, 5, 30, cutoff: 7).Map(site => site with { Charge = 2 }).Between(0.9, 0.9).Neutralized(0.5),
        ["counterions at a metal"] = Specimen.Salt(new Vec3(12, 12, 12), 30, corner: new Vec3(12, 12, 1.5))
            .Map(site => site with { Charge = 1 }).Between(-1, 0) with
        { Cutoff = 8 },
        ["one charge"] = Salt(10, 10, 4, 1, cutoff: 3).Map(site => site with { Charge = 3 }).Between(-1, -1),
        ["two charges"] = Salt(20, 20, 6, 2, cutoff: 5).Between(0.9, -1),
        ["crowded"] = Specimen.Salt(new Vec3(30, 30, 20), 40, corner: new Vec3(4, 4, 4)).Between(0.9, 0) with { Cutoff = 4 },
        ["a macroion whose image is just beyond the cutoff"] = Salt(40, 40, 40, 23, cutoff: 10).Between(-1, -1) with
        {
            Sites =
            [
                new(new Vec3(20, 20, 5.01), 23),
                .. Salt(40, 40, 40, 23, cutoff: 10).Sites.Select(site => site with { Charge = -1 }),
            ],
        },
    };

    public static TheoryData<string> Names => [.. Systems.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void EwaldMeetsItsAccuracy(string name)
    {
        Specimen system = Systems[name];
        double cutoff = Math.Sqrt(system.Size.X * system.Size.Y);
        Vec3[] exact = Evaluation.Of(system with { Solver = "ewald2d", Accuracy = 1e-11, Cutoff = cutoff }).Forces;
        Assert.All([1e-3, 1e-5, 1e-7, 1e-9], accuracy => Bound.Below(
            Evaluation.RmsDifference(
                exact, Evaluation.Of(system with { Accuracy = accuracy }, new EngineOptions(DoublePrecision: true)).Forces),
            accuracy,
            $"RMS error of {name}"));
    }

    /// <summary>The cutoffs move the limit of the sum across its first shells. The reference has another splitting.</summary>
    [Theory]
    [InlineData(400, 400, 50)]
    [InlineData(400, 40, 50)]
    public void APeriodicBoxWithFewWavesMeetsItsAccuracy(double x, double y, double z)
    {
        Specimen system = Salt(x, y, z, 40, cutoff: 100) with { Bulk = true };
        Vec3[] exact = Evaluation.Of(system).Forces;
        Assert.All(Enumerable.Range(0, 12).Select(k => 300 + 20 * k), cutoff => Bound.Below(
            Evaluation.RmsDifference(exact, Evaluation.Of(system with { Accuracy = 1e-6, Cutoff = cutoff }).Forces),
            1e-6,
            $"RMS error at a cutoff of {cutoff}"));
    }

    /// <summary>α times the cutoff, just below where double precision takes over, and up to the limit.</summary>
    [Theory]
    [InlineData(5.9)]
    [InlineData(8)]
    [InlineData(10)]
    public void APinnedSplittingMeetsItsAccuracyInTheDefaultPrecision(double steepness)
    {
        Specimen system = Salt(20, 20, 20, 60, cutoff: 10) with { Accuracy = 1e-5 };
        Vec3[] exact = Evaluation.Of(system with { Solver = "ewald2d", Accuracy = 1e-11 }).Forces;
        Vec3[] pinned = Evaluation.Of(system with { Extra = $"kspace_modify gewald {steepness / 10}" }).Forces;
        Bound.Below(Evaluation.RmsDifference(exact, pinned), 1e-5, $"RMS error at {steepness}");
    }

    private static Specimen Salt(double x, double y, double z, int count, double cutoff) =>
        Specimen.Salt(new Vec3(x, y, z), count) with { Cutoff = cutoff };
}
