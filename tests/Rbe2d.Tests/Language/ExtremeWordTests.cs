using CsCheck;
using Rbe2d.Core.Model;
using Rbe2d.Tests.LammpsCases;
using Rbe2d.Tests.Support;

namespace Rbe2d.Tests.Language;

/// <summary>Puts odd values in place of the words of the LAMMPS cases, which between them use every command.</summary>
public class ExtremeWordTests
{
    private const int MutationsPerCase = 6;

    private static readonly string[] Words =
        ["", "\"\"", "0", "-1", "0.5", "1e308", "-1e308", "1e-300", "2147483648", "*", "all", "NULL", "EDGE", "v_no", "c_no[1]"];

    [Theory]
    [MemberData(nameof(LammpsCaseTests.Cases), MemberType = typeof(LammpsCaseTests))]
    public void EveryOutcomeIsSuccessOrAClearError(string name)
    {
        // A mutated loop need not end, and a mutated change of folder might leave the sandbox.
        string[][] lines =
        [
            .. File.ReadLines(Path.Combine(LammpsCaseTests.Folder, name)).Where(line => !line.Contains("jump"))
                .Select(Table.Words).Where(words => words is [[not '#', ..] and not "shell", _, ..]),
        ];
        Gen<int> shortCommand = Gen.Int[0, lines.Length - 1].Where(line => lines[line][0] is not ("run" or "minimize"));
        using Sandbox sandbox = LammpsCaseTests.NewSandbox();
        foreach ((int line, int place, string word) in
            Seeded.Draw(Gen.Select(shortCommand, Gen.Int[0, 99], Gen.OneOf(Words)), MutationsPerCase))
        {
            string[] mutated = [.. lines[line]];
            mutated[1 + place % (mutated.Length - 1)] = word;
            string script = string.Join('\n', lines.Select((words, at) => string.Join(' ', at == line ? mutated : words)));
            Exception? failure = Record.Exception(() => sandbox.Run(script));
            Assert.True(failure is null or SimulationException, $"{string.Join(' ', mutated)}\n{failure}");
        }
    }
}
