using Rbe2d.Core.IO;

namespace Rbe2d.Cli.Plotting.Reading;

/// <summary>Rows of numbers under named columns: a run's thermo output, a time series, or a profile.</summary>
internal sealed record DataTable(string[] Columns, List<double[]> Rows)
{
    /// <summary>What a log says about the script that wrote the table.</summary>
    public ScriptFacts Facts { get; init; } = new();

    /// <summary>Whether this is thermo output, which alone may be divided by the number of atoms.</summary>
    public bool IsThermo { get; init; }

    /// <summary>The fix that wrote the table, if its file names one.</summary>
    public string? FixId { get; init; }

    /// <summary>For a file that holds a table for each output step: which of them this is.</summary>
    public string? Selection { get; init; }

    public double[] this[int column] => [.. Rows.Select(row => row[column])];

    public static string[] Words(string line) => line.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);

    /// <summary>NaN stands for C's nan and inf. Null if the word is no number.</summary>
    public static double? Number(string word) =>
        NumberText.TryParse(word, out double value) ? value
        : word.TrimStart('-', '+').ToLowerInvariant() is "nan" or "inf" ? double.NaN
        : null;

    /// <summary>Null unless there are words and all are numbers.</summary>
    public static double[]? Numbers(string[] words)
    {
        double[] numbers = [.. words.Select(Number).OfType<double>()];
        return numbers.Length == words.Length && words.Length > 0 ? numbers : null;
    }
}
