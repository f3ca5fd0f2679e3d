namespace Rbe2d.Cli.Plotting;

/// <summary>What to draw from the files, and how.</summary>
internal sealed record PlotChoices
{
    /// <summary>The column along x, or null for each table's natural one.</summary>
    public string? Abscissa { get; init; }

    /// <summary>The columns to draw, or none for all that say something.</summary>
    public IReadOnlyList<string> Ordinates { get; init; } = [];

    /// <summary>Whether columns of the same unit share their axes.</summary>
    public bool Together { get; init; }

    public bool LogX { get; init; }

    public bool LogY { get; init; }
}
