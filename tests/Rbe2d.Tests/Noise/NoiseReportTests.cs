using MathNet.Numerics.Statistics;
using Rbe2d.Tests.Support;
using Rbe2d.Validation.Statistics;
using Xunit.Abstractions;
using static Rbe2d.Tests.Electrodes.Sampling;
using static Rbe2d.Tests.Noise.NoisySystems;

namespace Rbe2d.Tests.Noise;

/// <summary>
/// The log's figures against what then happens. A small system's noise varies, so figures are means over many runs.
/// </summary>
public sealed class NoiseReportTests(ITestOutputHelper output) : IDisposable
{
    private const string Rate = "# in temperature per time", Excess = "under the thermostat: #%";

    /// <summary>Keeps the limit under 40%, so that a formula that is off by a factor of two fails.</summary>
    private const double LargestError = 0.1;

    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Theory]
    [InlineData(false, "batch 16 2", 300)]
    [InlineData(false, "sampler independent batch 50", 250)]
    [InlineData(true, "batch 8 4", 200)]
    public void ThePredictedHeatingIsWhatFixNveShows(bool water, string batch, int steps)
    {
        RunResult result = sandbox.Run(
            (water ? Water(sandbox) : Salt(sandbox)) + $"kspace_modify {batch} energy exact\n" + Repeat($"run {steps}", 20));
        IEnumerable<double> slopes =
            result.Tables.Select(run => (run["TotEng"][^1] - run["TotEng"][0]) / (run["Time"][^1] - run["Time"][0]));
        (double predicted, Estimate measured) = Compare(result.Figures("heating: #"), slopes);
        output.Agree("heating", predicted, measured, LargestError);
        Assert.Contains("there is no thermostat", result.Output);
    }

    /// <summary>A longer damping time would load four links so heavily that they did not settle before the measurement.</summary>
    [Theory]
    [InlineData("fix bath all langevin 1 1 1 5")]
    [InlineData("fix bath all temp/berendsen 1 1 0.5")]
    [InlineData("fix bath all temp/csvr 1 1 0.5 5")]
    [InlineData("fix bath all temp/rescale 50 1 1 0 0.4")]
    [InlineData("unfix move\nfix bath all nvt temp 1 1 0.5")]
    [InlineData("unfix move\nfix bath all nvt temp 1 1 0.3 tchain 4")]
    public void ThePredictedTemperatureErrorIsWhatTheThermostatLeaves(string thermostat)
    {
        (double predicted, Estimate measured) = TemperatureError(thermostat);
        output.Agree("temperature error in %", predicted, measured, LargestError);
    }

    /// <summary>The prediction is the chain's steady state, which needs the heating to outweigh thermal motion.</summary>
    [Fact]
    public void ALightlyLoadedChainLeavesLessThanPredicted()
    {
        (double predicted, Estimate measured) = TemperatureError("unfix move\nfix bath all nvt temp 1 1 0.12");
        output.WriteLine($"temperature error in %: at most {predicted:G4}, measured {measured}");
        Assert.InRange(measured.Mean, -Errors * measured.Error, predicted);
    }

    [Theory]
    [InlineData(false, "batch 32", "fix bath all langevin 1 1 5 5")]
    [InlineData(false, "sampler independent batch 32", "fix bath all temp/berendsen 1 1 5")]
    [InlineData(false, "batch 32", "unfix move\nfix bath all nvt temp 1 1 5 tchain 2")]
    [InlineData(true, "batch 32", "fix bath all temp/berendsen 298 298 10")]
    public void TheBatchThatAWarningNamesCuresIt(bool water, string batch, string thermostat)
    {
        string script = (water ? Water(sandbox) : Salt(sandbox)) + $"{thermostat}\nkspace_modify {batch}\n";
        RunResult warned = sandbox.Run(script + "run 1");
        double cure = Assert.Single(warned.Figures("'kspace_modify batch #' brings"));
        Assert.Equal(water, warned.Output.Contains("rotation of rigid water", StringComparison.Ordinal));
        Assert.DoesNotContain("WARNING", sandbox.Run(script + $"kspace_modify batch {cure}\nrun 1").Output);
    }

    [Fact]
    public void AThermostatOnHalfOfTheAtomsHasTwiceTheError()
    {
        double Under(string group) => sandbox.Run(
            Salt(sandbox) + $"group half type 1\nkspace_modify batch 32\nfix bath {group} langevin 1 1 1 5\nrun 0")
                .Figures(Excess)[0];
        Assert.InRange(Under("half") / Under("all"), 1.85, 2.15);
    }

    /// <summary>The next cheaper batch has one band of 16 plane waves fewer.</summary>
    [Theory]
    [InlineData(1e-2)]
    [InlineData(2e-3)]
    public void AHeatingLimitPicksTheFewestBandsThatMeetIt(double limit) => AssertJustEnough("product", limit, chosen =>
    {
        (double inPlane, double normal) = (chosen.Figures("batch: # x")[0], chosen.Figures(@"batch: \d+ x #")[0]);
        return ($"{inPlane} {normal}", $"{inPlane - 16} {normal}");
    });

    /// <summary>The search ends within a factor of 1.11 of a size that it has refused.</summary>
    [Theory]
    [InlineData(5e-2)]
    [InlineData(5e-3)]
    public void AHeatingLimitPicksTheFewestIndependentWavesThatMeetIt(double limit) =>
        AssertJustEnough("independent", limit, chosen =>
        {
            double size = chosen.Figures("P = #")[0];
            return ($"{size}", $"{Math.Floor(size / 1.111)}");
        });

    /// <summary>
    /// The means over runs. The error is that of their difference, in ten blocks, since the prediction scatters too: it reads
    /// the noise off one configuration, and under four links goes as its cube.
    /// </summary>
    private static (double Predicted, Estimate Measured) Compare(double[] predicted, IEnumerable<double> measured)
    {
        Estimate difference = Mean(measured.Zip(predicted, (ours, expected) => ours - expected), blocks: 10);
        return (predicted.Average(), difference with { Mean = predicted.Average() + difference.Mean });
    }

    /// <summary>In percent, with a batch so small that the error stands out from the temperature's own scatter.</summary>
    private (double Predicted, Estimate Measured) TemperatureError(string thermostat)
    {
        RunResult result = sandbox.Run(Salt(sandbox) + $"""
            kspace_modify batch 2 2
            {thermostat}
            run 1500
            fix mean all ave/time 1 250 250 c_thermo_temp
            {Repeat("run 250\nprint 'mean temperature $(f_mean:%.6f)'", 30)}
            """);
        return Compare(result.Figures(Excess)[1..], result.Figures("mean temperature #").Select(mean => 100 * (mean - 1)));
    }

    /// <summary>
    /// The search judges each batch by one measurement, so it may err by a few times the scatter between measurements, which
    /// other seeds show.
    /// </summary>
    private void AssertJustEnough(string sampler, double limit, Func<RunResult, (string Chosen, string Cheaper)> batches)
    {
        string script = Salt(sandbox) + $"kspace_modify sampler {sampler}\n";
        RunResult result = sandbox.Run(script + $"kspace_modify heating {limit}\nrun 0");
        Assert.InRange(result.Figures(Rate)[0], 0, limit);

        (string chosen, string cheaper) = batches(result);
        ((double rate, double scatter), (double cheaperRate, double cheaperScatter)) = (Remeasure(chosen), Remeasure(cheaper));
        Assert.InRange(rate, 0, 1 + Errors * scatter);
        Assert.InRange(cheaperRate, 1 - Errors * cheaperScatter, double.MaxValue);

        (double Mean, double Scatter) Remeasure(string batch)
        {
            string seeds = string.Concat(Enumerable.Range(2, 8).Select(seed => $"kspace_modify seed {seed}\nrun 0\n"));
            (double mean, double deviation) = sandbox.Run($"{script}kspace_modify batch {batch}\n{seeds}").Figures(Rate)
                .Select(logged => logged / limit).MeanStandardDeviation();
            output.WriteLine($"batch {batch}: {mean:G3} of the limit, with a scatter of {deviation:G2}");
            return (mean, deviation);
        }
    }
}
