using Rbe2d.Core.Dynamics;
using Rbe2d.Core.IO.Restarts;
using Rbe2d.Core.Model;
using Rbe2d.Core.Parallel;
using Rbe2d.Script.Commands;
using Rbe2d.Script.Commands.Restarts;
using Rbe2d.Script.Files;

namespace Rbe2d.Script.Language;

/// <summary>Reads commands and carries them out, on one rank. It holds what outlives <c>clear</c>.</summary>
internal sealed class Interpreter : IDisposable
{
    private readonly Communicator ranks;
    private readonly EngineOptions options;
    private readonly Stack<ScriptSource> sources = [];
    private (string Label, CommandLine Jump)? sought;
    private int depth;

    public Interpreter(Communicator ranks, IScriptLog log, EngineOptions options, StopSignal signal)
    {
        (this.ranks, Log, this.options, Signal) = (ranks, log, options, signal);
        Variables = new Variables(() => Context!);
        (StandIns, LaterOutputs) = (new StandIns(options.SkipRun), new LaterOutputs(this));
        Context = NewContext();
    }

    public IScriptLog Log { get; }

    public Variables Variables { get; }

    public StopSignal Signal { get; }

    public StandIns StandIns { get; }

    public LaterOutputs LaterOutputs { get; }

    public ScriptContext Context { get; private set; }

    /// <summary>The command that was started last: a new object for each.</summary>
    public CommandLine Current { get; private set; } = new("", 0, "", []);

    public LogTargets Echo { get; set; }

    /// <summary>Set by <c>quit</c>, after which no command runs.</summary>
    public int? ExitStatus { get; set; }

    /// <summary>Set when <c>next</c> exhausts a variable, so that the loop's <c>jump</c> falls through.</summary>
    public bool SkipNextJump { get; set; }

    public ScriptSource Open(string path) => ScriptSource.FromFile(path, StandIns.ToRead(path), ranks);

    /// <summary>Runs a script, and any that it jumps to, to the end.</summary>
    public void Run(ScriptSource source)
    {
        sources.Push(source);
        try
        {
            while (ExitStatus is null && sources.Peek().Next() is CommandLine line)
            {
                if (sought is null)
                {
                    Log.Line(line.Text, Echo);
                    Execute(line);
                }
                else if (IsLabel(line, sought.Value.Label))
                {
                    sought = null;
                }
            }

            if (sought is var (label, jump) && ExitStatus is null)
            {
                throw new ScriptException($"there is no 'label {label}' in {sources.Peek().Name}.", jump, jump.Words[^1]);
            }
        }
        finally
        {
            sources.Pop().Dispose();
        }
    }

    /// <summary>Runs a command that is a word of another, as in <c>if</c> and <c>run every</c>.</summary>
    public void ExecuteNested(string command, CommandLine parent)
    {
        if (ExitStatus is null && sought is null)
        {
            Log.Line(command, Echo);
            Execute(parent with { Text = command, Words = [] });
        }
    }

    /// <summary>Goes on in another script, or in this one if it is null: from the top, or from a label.</summary>
    public void Jump(ScriptSource? source, string? label, CommandLine jump)
    {
        if (source is not null)
        {
            sources.Pop().Dispose();
            sources.Push(source);
            source.Open();
        }

        sources.Peek().Rewind();
        sought = label is null ? null : (label, jump);
    }

    /// <summary>
    /// The current line and those after it, through the files that included this one, as far as they have been read. There are
    /// none from within an <c>if</c> or a <c>run every</c>, whose remaining commands are in no file.
    /// </summary>
    public IEnumerable<CommandLine> Upcoming()
    {
        if (depth != sources.Count)
        {
            yield break;
        }

        yield return Current;
        foreach (ScriptSource source in sources)
        {
            foreach (CommandLine line in source.Upcoming())
            {
                yield return line;
            }

            if (!source.IsWhole)
            {
                yield break;
            }
        }
    }

    public void Clear()
    {
        // A signal that is pending must still find the system.
        InterruptionReport.MakeIfDue(this);
        Context.Close();
        Context = NewContext();
        Signal.HasWorkToSave = false;
    }

    public void Dispose() => StandIns.Dispose();

    private ScriptContext NewContext() => new(this, new Simulation(ranks, Log, options));

    // As in LAMMPS, lines are not substituted while a label is sought.
    private static bool IsLabel(CommandLine line, string label) =>
        line.Text.Contains("label", StringComparison.Ordinal)
        && Lexer.Clean(line.Text).Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries) is ["label", string name]
        && name.Trim('"', '\'') == label;

    private void Execute(CommandLine line)
    {
        try
        {
            if (++depth > Limits.CommandDepth)
            {
                throw new SimulationException(
                    $"files and commands are nested more than {Limits.CommandDepth} deep. Does a file include itself?");
            }

            Current = line = line with { Text = Lexer.Clean(line.Text) };
            line = line with { Text = Variables.Substitute(line, new Word(line.Text, 0, line.Text.Length)) };
            if (line.Text != Current.Text)
            {
                Log.Line(line.Text, Echo);
            }

            line = Lexer.Split(line);
            if (line.Words.Count > 0)
            {
                Dispatch(new Arguments(line));
            }
        }
        catch (SimulationException exception) when (exception is not ScriptException)
        {
            throw new ScriptException(exception.Message, line, null);
        }
        finally
        {
            depth--;
        }
    }

    private void Dispatch(Arguments arguments)
    {
        Command command = Catalog.FindCommand(arguments);
        arguments.Syntax = command.Manual.Syntax;
        if (command.ChangesSystem)
        {
            Context.Simulation.Engine = null;
        }

        command.Execute(arguments, Context);
        arguments.End();
        InterruptionReport.MakeIfDue(this);
    }
}
