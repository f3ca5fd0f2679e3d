using Rbe2d.Validation.Statistics;
using Xunit.Abstractions;

namespace Rbe2d.Tests.Electrodes;

/// <summary>Limits for sampled values, from their standard errors.</summary>
internal static class Sampling
{
    /// <summary>How many standard errors a sampled value may be off.</summary>
    public const double Errors = 4;

    /// <summary>The mean of a correlated series, and its standard error.</summary>
    public static Estimate Mean(IEnumerable<double> series, int blocks = 20) => Blocks.Average([.. series], blocks);

    /// <summary>Prints a comparison, and asserts that it holds within <see cref="Errors"/> standard errors.</summary>
    /// <param name="largestError">A cap on the relative standard error, so that scatter alone cannot pass the test.</param>
    public static void Agree(this ITestOutputHelper output, string what, double expected, Estimate measured, double largestError)
    {
        string line = $"{what}: expected {expected:G4}, measured {measured}";
        output.WriteLine(line);
        Assert.True(Math.Abs(measured.Mean - expected) < Errors * measured.Error, line);
        Assert.True(measured.Error < largestError * expected, $"{line}, which is too noisy");
    }
}
