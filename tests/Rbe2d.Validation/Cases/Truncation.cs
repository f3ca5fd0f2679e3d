using Rbe2d.Cli.Plotting.Drawing;
using Rbe2d.Cli.Plotting.Reading;
using Rbe2d.Validation.Running;
using Rbe2d.Validation.Statistics;

namespace Rbe2d.Validation.Cases;

/// <summary>
/// The force error against M and Lz. The longest plane wave, h = 2π/L, sets both parts of it: the images left out give
/// γ^M exp(−hMH), and the periodic copies of those kept give γ^M exp(−h(Lz − MH)).
/// </summary>
internal sealed class Truncation : ICase
{
    private const double Width = 15, Height = 3, Gamma = 0.95, Wave = Math.Tau / Width;

    /// <summary>Shorter waves add a little to each rate.</summary>
    private const double Limit = 0.05;

    public string Name => "truncation";

    public IReadOnlyList<Job> Jobs => [new(Name, "truncation.in", $"width {Width} height {Height} gamma {Gamma}")];

    public Findings Examine(IReadOnlyList<RunFiles> runs)
    {
        DataTable table = runs[0].Table("truncation.txt");
        double[] periods = [.. table.Columns[1..].Select(column => DataTable.Number(column["Lz=".Length..])!.Value)];
        Sample[] AtOrder(int order) =>
            [.. periods.Zip(table.Rows.Single(row => row[0] == order)[1..], (x, y) => new Sample(x, y))];

        double fade = Math.Log(Gamma);
        Check[] checks =
        [
            Rate("fall with M at Lz = 72", table.Curve("Lz=72").Where(error => error.X is >= 3 and <= 9), fade - Wave * Height),
            Rate("rise with M at Lz = 60", table.Curve("Lz=60").Where(error => error.X >= 12), fade + Wave * Height),
            Rate("fall with Lz at M = 14", AtOrder(14).Where(error => error.X >= 48), -Wave),
        ];
        const string Error = "Relative RMS force error";
        int[] orders = [4, 6, 8, 10, 14];
        return new(checks,
        [
            new("Highest image order M", Error, [.. table.Columns[1..].Select(name => new Curve(name, table.Curve(name)))])
            {
                Title = $"Error against M, with L = {Width}, H = {Height}, γ = {Gamma}",
                LogY = true,
            },
            new("Period Lz", Error, [.. orders.Select(order => new Curve($"M={order}", AtOrder(order)))])
            {
                Title = "Error against Lz",
                LogY = true,
            },
        ]);
    }

    private static Check Rate(string what, IEnumerable<Sample> errors, double expected) => Check.Slope(
        $"rate of the error's {what}", errors.Select(error => (error.X, Math.Log(error.Y))), expected, Limit);
}
