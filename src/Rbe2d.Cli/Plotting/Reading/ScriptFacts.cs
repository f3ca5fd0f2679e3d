using System.Collections.Immutable;

namespace Rbe2d.Cli.Plotting.Reading;

/// <summary>What a log's set-up lines and echoed commands tell about the meaning of columns.</summary>
internal sealed record ScriptFacts
{
    /// <summary>The unit style's name, if known.</summary>
    public string? Units { get; init; }

    /// <summary>What <c>thermo_modify norm</c> has set.</summary>
    public bool? Normalized { get; init; }

    /// <summary>By id: the style and its arguments.</summary>
    public ImmutableDictionary<string, string[]> Computes { get; init; } = ImmutableDictionary<string, string[]>.Empty
        .Add("thermo_temp", ["temp"]).Add("thermo_press", ["pressure"]);

    /// <inheritdoc cref="Computes"/>
    public ImmutableDictionary<string, string[]> Fixes { get; init; } = ImmutableDictionary<string, string[]>.Empty;

    /// <summary>The facts after one more line of the log.</summary>
    public ScriptFacts After(string line) => DataTable.Words(line.Split('#')[0]) switch
    {
        ["compute", string id, _, .. string[] style] => this with { Computes = Computes.SetItem(id, style) },
        ["fix", string id, _, .. string[] style] => this with { Fixes = Fixes.SetItem(id, style) },
        ["thermo_style", ..] => this with { Normalized = null },
        ["thermo_modify", .. string[] words] when ValueOf("norm", words) is { } norm =>
            this with { Normalized = norm is "yes" or "on" or "true" },
        ["units", string name] => this with { Units = name },
        ["print", ..] => this,
        string[] words when ValueOf("units", words)?.TrimEnd(',', ';') is ("lj" or "real" or "metal") and string name =>
            this with { Units = name },
        _ => this,
    };

    private static string? ValueOf(string keyword, string[] words) =>
        words.SkipWhile(word => word != keyword).ElementAtOrDefault(1);
}
