using Rbe2d.Cli.Plotting.Drawing;
using Rbe2d.Cli.Plotting.Reading;
using Rbe2d.Core.Model;

namespace Rbe2d.Cli.Plotting;

/// <summary>Turns files into figures: one for each column, shared by all files that have it against the same abscissa.</summary>
internal sealed class FigurePlanner(IReadOnlyList<ResultFile> files, PlotChoices choices)
{
    /// <summary>Columns that only place or count a row.</summary>
    private static readonly string[] Bookkeeping =
        "Step TimeStep Time Elapsed Elaplong Chunk Row Bin Index OrigID Coord Coord1 Coord2 Coord3".Split(' ');

    public IReadOnlyList<Figure> Plan()
    {
        string[] columns = [.. files.SelectMany(file => file.Tables).SelectMany(table => table.Columns).Distinct()];
        IEnumerable<string> named = choices.Ordinates.Append(choices.Abscissa).OfType<string>();
        if (named.FirstOrDefault(name => !columns.Any(column => Same(column, name))) is { } unknown)
        {
            throw new SimulationException($"no file has a column '{unknown}'. The columns are: {string.Join(", ", columns)}.");
        }

        Trace[] traces = [.. Enumerable.Range(0, files.Count).SelectMany(Traces)];
        bool keepsZeros = choices.Ordinates.Count > 0 || IsZero(traces);
        Figure[] figures = [.. traces.GroupBy(trace => (trace.Axes, trace.Column))
            .Where(column => keepsZeros || !IsZero(column)).SelectMany(column => column)
            .GroupBy(trace => (trace.Axes, Column: choices.Together ? null : trace.Column, trace.Map))
            .Select(panel => panel.Key.Map is null ? CurveFigure([.. panel]) : MapFigure(panel.Single()))];
        return figures.Length > 0 ? figures : throw new SimulationException(
            $"there is nothing to plot. Choose two columns of one table with -x and -y, from: {string.Join(", ", columns)}.");
    }

    private static bool Same(string column, string name) => column.Equals(name, StringComparison.OrdinalIgnoreCase);

    private static bool IsZero(IEnumerable<Trace> traces) =>
        traces.All(trace => trace.Table.Rows.All(row => row[trace.Y] == 0));

    /// <summary>
    /// The step or position; for other numbered rows, the first column if it rises, as the distances of an RDF do.
    /// </summary>
    private static int NaturalAbscissa(DataTable table)
    {
        string[] preferred = table.Columns.Contains("Coord2") ? [] : ["Step", "TimeStep", "Time", "Coord1", "Coord", "OrigID"];
        int named = preferred.Select(name => Array.IndexOf(table.Columns, name)).FirstOrDefault(index => index >= 0, -1);
        bool secondRises = table.Selection is not null && table.Columns is [not "Chunk", _, _, ..] && table.Rows.Count > 3
            && table[1].Zip(table[1].Skip(1)).All(pair => pair.First < pair.Second);
        return named >= 0 ? named : secondRises ? 1 : 0;
    }

    /// <summary>
    /// Parts a log's runs where the step starts again, so that overlapping ones differ in colour. A script that loops over
    /// reset_timestep would swamp the legend, so its runs stay together.
    /// </summary>
    private static List<List<Trace>> Stages(IEnumerable<Trace> runs)
    {
        const int Most = 5;
        List<List<Trace>> stages = [];
        foreach (Trace run in runs)
        {
            if (stages is [.., [.., Trace last]] && !run.StartsBeforeEndOf(last))
            {
                stages[^1].Add(run);
            }
            else
            {
                stages.Add([run]);
            }
        }

        return stages.Count <= Most ? stages : [[.. runs]];
    }

    private static Curve Join(string legend, List<Trace> runs)
    {
        Sample gap = new(0, double.NaN);
        return new(
            legend,
            [.. runs.SelectMany(run => run.Table.Rows.Select(row => new Sample(row[run.X], row[run.Y])).Prepend(gap)).Skip(1)],
            runs.All(run => run.Table.Rows.Count == 1 || run.Table.Columns[run.X] == "Chunk")
                ? CurveStyle.Points
                : CurveStyle.Line);
    }

    private static string Merge(IEnumerable<AxisLabel> labels)
    {
        AxisLabel[] distinct = [.. labels.Distinct()];
        return (distinct[0] with { Name = string.Join(", ", distinct.Select(label => label.Name)) }).ToString();
    }

    /// <summary>A column of bins in two dimensions as a map, or null if the table is not a full grid of them.</summary>
    private static ColourMap? MapOf(DataTable table, int column)
    {
        int first = Array.IndexOf(table.Columns, "Coord1"), second = Array.IndexOf(table.Columns, "Coord2");
        if (first < 0 || second < 0)
        {
            return null;
        }

        double[] xs = [.. table[first].Distinct().Order()], ys = [.. table[second].Distinct().Order()];
        if (xs.Length < 2 || ys.Length < 2 || (long)xs.Length * ys.Length != table.Rows.Count)
        {
            return null;
        }

        double[,] values = new double[xs.Length, ys.Length];
        foreach (double[] row in table.Rows)
        {
            values[Array.BinarySearch(xs, row[first]), Array.BinarySearch(ys, row[second])] = row[column];
        }

        return new(AxisLabel.Of(table, column).ToString(), values, (xs[0], xs[^1]), (ys[0], ys[^1]));
    }

    private string Legend(Trace trace)
    {
        // The ends of long paths are what tells them apart.
        const int Longest = 50;
        string path = files[trace.File].Path;
        path = path.Length <= Longest ? path : $"…{path[^Longest..]}";
        return trace.Table.Selection is null ? path : $"{path}: {trace.Table.Selection}";
    }

    private Figure CurveFigure(Trace[] panel)
    {
        bool mixesColumns = panel.DistinctBy(trace => trace.Column).Count() > 1;
        Curve[] curves = [.. panel.GroupBy(trace => (trace.File, trace.Column)).Select(Stages)
            .SelectMany(stages => stages.Select(runs => Join(Name(runs, isStage: stages.Count > 1), runs)))];
        string yLabel = mixesColumns
            ? (panel[0].YLabel with { Name = "Value" }).ToString()
            : Merge(panel.Select(trace => trace.YLabel));

        // A column that logarithmic axes cannot show at all, such as a negative energy, keeps linear ones.
        Sample[] samples = [.. curves.SelectMany(curve => curve.Samples)];
        return new(Merge(panel.Select(trace => trace.XLabel)), yLabel, curves)
        {
            LogX = choices.LogX && samples.Any(sample => sample.X > 0),
            LogY = choices.LogY && samples.Any(sample => sample.Y > 0),
        };

        string Name(List<Trace> runs, bool isStage) => (mixesColumns ? $"{runs[0].YLabel.Name} in " : "") + Legend(runs[0])
            + (!isStage ? "" : runs.Count == 1 ? $": run {runs[0].Run}" : $": runs {runs[0].Run} to {runs[^1].Run}");
    }

    private Figure MapFigure(Trace trace)
    {
        return new(Label("Coord1"), Label("Coord2"), []) { Title = Legend(trace), Map = trace.Map };

        string Label(string column) => AxisLabel.Of(trace.Table, Array.IndexOf(trace.Table.Columns, column)).ToString();
    }

    private IEnumerable<Trace> Traces(int file) => files[file].Tables.SelectMany((table, index) =>
    {
        int x = choices.Abscissa is { } name
            ? Array.FindIndex(table.Columns, column => Same(column, name))
            : NaturalAbscissa(table);
        return Enumerable.Range(0, table.Columns.Length)
            .Where(y => x >= 0 && y != x && IsWanted(table, table.Columns[y]))
            .Select(y => new Trace(file, index + 1, table, x, y, choices.Abscissa is null ? MapOf(table, y) : null));
    });

    private bool IsWanted(DataTable table, string column) =>
        choices.Ordinates.Count > 0 ? choices.Ordinates.Any(name => Same(column, name))
        : column == "Ncount" ? table.Columns[^1] == column
        : !Bookkeeping.Contains(column);

    /// <summary>One column of one table against another.</summary>
    /// <param name="Run">The table's place in its file, from 1.</param>
    private sealed record Trace(int File, int Run, DataTable Table, int X, int Y, ColourMap? Map)
    {
        public AxisLabel XLabel { get; } = AxisLabel.Of(Table, X);

        public AxisLabel YLabel { get; } = AxisLabel.Of(Table, Y);

        public string Column => Table.Columns[Y];

        /// <summary>Equal for traces that may share their axes.</summary>
        public (string, string?, string?) Axes =>
            (Table.Columns[X].Replace("TimeStep", "Step", StringComparison.Ordinal), XLabel.Unit, YLabel.Unit);

        public bool StartsBeforeEndOf(Trace earlier) => Table.Columns[X] is "Step" or "Time"
            && Table.Rows is [var first, ..] && earlier.Table.Rows is [.., var last] && first[X] < last[earlier.X];
    }
}
