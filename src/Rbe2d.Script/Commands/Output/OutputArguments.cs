using Rbe2d.Core.Analysis;
using Rbe2d.Core.IO;
using Rbe2d.Script.Language;

namespace Rbe2d.Script.Commands.Output;

/// <summary>Reads the arguments that several output commands share.</summary>
internal static class OutputArguments
{
    /// <summary>An interval, or <c>v_name</c> for a variable that gives each next step.</summary>
    public static OutputSchedule ReadSchedule(this ScriptContext context, Arguments arguments, long shortest) =>
        arguments.Peek is ['v', '_', _, ..]
            ? new OutputSchedule(context.ReadParameter(arguments, "the interval"))
            : new OutputSchedule(arguments.Long("the interval", shortest, Limits.Step));

    /// <summary>Reads the words after <c>format</c> in thermo_modify and dump_modify.</summary>
    public static ColumnFormats ReadFormats(this Arguments arguments, ColumnFormats formats, int columns)
    {
        if (arguments.NextIsNumber)
        {
            int column = arguments.Int("the column", 1, columns) - 1;
            return formats with { Columns = formats.Columns.SetItem(column, arguments.ReadFormat()) };
        }

        switch (arguments.Choice("the kind of format, or a column's number,", "line", "int", "float", "none"))
        {
            case "line":
                string[] words = arguments.Word("the format").Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
                return formats with { Line = [.. words.Select(word => arguments.Blame(() => NumberFormat.Parse(word)))] };
            case "int":
                return formats with { Integers = arguments.ReadFormat() };
            case "float":
                return formats with { Reals = arguments.ReadFormat() };
            default:
                return new ColumnFormats();
        }
    }

    public static NumberFormat ReadFormat(this Arguments arguments)
    {
        string text = arguments.Word("the format");
        return arguments.Blame(() => NumberFormat.Parse(text));
    }
}
