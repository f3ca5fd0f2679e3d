using Rbe2d.Core.Model;

namespace Rbe2d.Cli.Plotting.Reading;

/// <summary>
/// Reads the files of the averaging fixes. Comment lines come first, the last of which names the columns. Then comes either one
/// row a step, or for each step a line with the step and a count, and that many numbered rows.
/// </summary>
/// <param name="meanFrom">Average the tables from this step on. If null, take the last.</param>
internal sealed class AveragesReader(string path, long? meanFrom)
{
    private readonly List<string[]> comments = [];

    public DataTable Read(IEnumerable<string> lines)
    {
        using IEnumerator<(int Line, double[] Values)> rows = Rows(lines).GetEnumerator();
        (int Line, double[] Values)[] first = [.. rows.Rest().Take(2)];
        string? fixId = comments.FirstOrDefault()?.SkipWhile(word => word != "fix").ElementAtOrDefault(1);

        // A running job may have written no more than the first table's heading.
        bool hasBlocks = first is [var heading, var row]
            ? StartsBlock(heading.Values, row.Values)
            : fixId is not null && comments.Count == 3;
        (List<double[]> table, string? selection) =
            hasBlocks ? Select(Blocks(first.Concat(rows.Rest()))) : (Series([.. first, .. rows.Rest()]), null);
        int width = table[0].Length;
        string[] names = comments.Count > 0 && comments[^1].Length == width
            ? comments[^1]
            : [.. Enumerable.Range(1, width).Select(column => column == 1 && hasBlocks ? "Row" : $"column {column}")];
        return new DataTable(names, table) { FixId = fixId, Selection = selection };
    }

    /// <summary>Scripts can change the comments, so they count only by their number and their number of words.</summary>
    private bool StartsBlock(double[] heading, double[] next) =>
        comments.Count >= 3
        && heading is [_, double count, ..] && double.IsInteger(count) && (count == 0 || next[0] == 1)
        && (heading.Length == comments[^2].Length || heading.Length != comments[^1].Length);

    private IEnumerable<(int Line, double[] Values)> Rows(IEnumerable<string> lines)
    {
        bool inHeader = true;
        int? unreadable = null;
        foreach ((int index, string line) in lines.Index().Where(line => !string.IsNullOrWhiteSpace(line.Item)))
        {
            // Only the last line may be unreadable: a running job may have written half of it.
            if (unreadable is int number)
            {
                throw Fault(number, "this is not a row of numbers");
            }

            if (line.TrimStart() is ['#', .. string comment])
            {
                if (inHeader)
                {
                    comments.Add(DataTable.Words(comment));
                }
            }
            else if (DataTable.Numbers(DataTable.Words(line)) is { } values)
            {
                inHeader = false;
                yield return (index + 1, values);
            }
            else
            {
                unreadable = index + 1;
            }
        }
    }

    private List<double[]> Series(List<(int Line, double[] Values)> rows)
    {
        int width = rows[0].Values.Length;
        if (rows[^1].Values.Length < width)
        {
            rows.RemoveAt(rows.Count - 1);
        }

        return [.. rows.Select(row => row.Values.Length == width
            ? row.Values
            : throw Fault(row.Line, $"this row has {row.Values.Length} numbers, but the first has {width}"))];
    }

    /// <summary>The whole tables. An unfinished one at the end is left out.</summary>
    private IEnumerable<(double Step, List<double[]> Rows)> Blocks(IEnumerable<(int Line, double[] Values)> rows)
    {
        double[]? heading = null;
        List<double[]> block = [];
        int? misfit = null;
        foreach ((int line, double[] values) in rows)
        {
            if (misfit is int number)
            {
                throw Fault(number, "this row does not fit the table above it");
            }

            if (heading is null && values.Length >= 2)
            {
                (heading, block) = (values, []);
            }
            else if (heading is not null && (block.Count == 0 || values.Length == block[0].Length))
            {
                block.Add(values);
            }
            else
            {
                misfit = line;
            }

            if (heading is not null && block.Count == heading[1])
            {
                yield return (heading[0], block);
                heading = null;
            }
        }
    }

    private (List<double[]> Rows, string Selection) Select(IEnumerable<(double Step, List<double[]> Rows)> blocks)
    {
        List<double[]>? total = null;
        (int count, double first, double last) = (0, 0, 0);
        foreach ((double step, List<double[]> rows) in blocks.Where(block => block.Rows.Count > 0 && !(block.Step < meanFrom)))
        {
            (count, first, last) = (count + 1, count == 0 ? step : first, step);
            total = total is null || meanFrom is null ? rows
                : total.Count == rows.Count && total[0].Length == rows[0].Length
                    ? [.. total.Zip(rows, (sums, row) => sums.Zip(row, (sum, value) => sum + value).ToArray())]
                : throw new SimulationException(
                    $"cannot average '{path}': its table changes size at step {step}. Leave out --mean-from.");
        }

        string when = meanFrom is null ? "yet" : $"from step {meanFrom} on";
        return total is null ? throw new SimulationException($"'{path}' holds no whole table {when}.")
            : count == 1 ? (total, $"step {last}")
            : meanFrom is null ? (total, $"step {last}, the last of {count} outputs")
            : ([.. total.Select(sums => sums.Select(sum => sum / count).ToArray())], $"mean of steps {first} to {last}");
    }

    private SimulationException Fault(int line, string what) => new($"{path}:{line}: {what}. The file may be damaged.");
}
