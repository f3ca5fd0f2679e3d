using MathNet.Numerics.Statistics;
using Rbe2d.Cli.Plotting.Drawing;
using Rbe2d.Validation.Running;
using Rbe2d.Validation.Statistics;

namespace Rbe2d.Validation.Cases;

/// <summary>
/// The distance W₂ from ewald's energy distribution, in case III(c). A batch's own estimate of the energy adds a variance
/// c/P to the true one, s², so that W₂ = √(s² + c/P) − s, which falls as 1/P once the batch is large.
/// </summary>
internal sealed class EnergyDistributions : ICase
{
    private const int BlockCount = 20, ExactBatch = 100;

    private static readonly int[] Batches = [25, 50, 100, 200, 400];

    public string Name => "wasserstein";

    public IReadOnlyList<Job> Jobs { get; } =
    [
        JobFor("ewald", "solver ewald record exact"),
        JobFor("exact", $"sampler independent batch {ExactBatch} record exact"),
        .. Batches.Select(batch => JobFor($"{batch}", $"sampler independent batch {batch} record sampled")),
    ];

    public Findings Examine(IReadOnlyList<RunFiles> runs)
    {
        double[][] energies = [.. runs.Select(run => run.Table("energy.txt")[1])];
        (double[] ewald, double[] exact, double[][] sampled) = (energies[0], energies[1], energies[2..]);
        double variance = ewald.Variance();
        Sample[] added = [.. Batches.Zip(sampled, (batch, series) => new Sample(batch, series.Variance() - variance))];
        Check[] checks =
        [
            Check.Inverse("exponent of P in the added variance", added, 0.15),
            Check.Agreement(
                $"mean full-sum energy at P = {ExactBatch}",
                Blocks.Average(exact, BlockCount),
                Blocks.Average(ewald, BlockCount)),
        ];

        double c = added.Average(excess => excess.X * excess.Y);
        Sample[] law = [.. Batches.Select(batch => new Sample(batch, Math.Sqrt(variance + c / batch) - Math.Sqrt(variance)))];
        Curve[] distances =
        [
            new("the batch's estimate", [.. Batches.Zip(sampled, Distance)], CurveStyle.Points),
            new("√(s² + c/P) − s", law, CurveStyle.Dashed) { Colour = 0 },
            new("the full sum, along an rbe2d trajectory", [Distance(ExactBatch, exact)], CurveStyle.Points) { Colour = 1 },
        ];
        Curve[] densities =
        [
            new("ewald", Distributions.Density(ewald)) { Colour = 6 },
            new($"rbe2d, P = {ExactBatch}, the full sum", Distributions.Density(exact)),
            new($"rbe2d, P = {Batches[2]}, the batch's estimate", Distributions.Density(sampled[2])) { Colour = 0 },
            new($"rbe2d, P = {Batches[^1]}, the batch's estimate", Distributions.Density(sampled[^1])) { Colour = 2 },
        ];
        return new(checks,
        [
            new("Batch size P", "W₂ per ion (kT)", distances)
            {
                Title = "Distance from ewald's energies in case III(c)",
                LogX = true,
                LogY = true,
            },
            new(Labels.IonEnergy, "Probability density", densities) { Title = "Energy distributions" },
        ]);

        Sample Distance(int batch, double[] series) => new(batch, Distributions.Wasserstein(series, ewald));
    }

    private static Job JobFor(string name, string variables) =>
        new($"wasserstein-{name}", "case3.in", $"panel c steps 40000 {variables}");
}
