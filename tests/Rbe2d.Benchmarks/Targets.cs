namespace Rbe2d.Benchmarks;

/// <summary>
/// Whole runs of the published program, beside LAMMPS where it applies. Short ones are repeated and the best is kept.
/// </summary>
internal sealed class Targets(string program)
{
    private const string Layers = "dielectric_layer zlo EDGE gamma -0.5\ndielectric_layer zhi EDGE gamma -0.5";

    private static readonly (string, string) Avx2Only = ("DOTNET_EnableAVX512", "0");

    private readonly List<string> rows = [];

    public void AgainstLammps()
    {
        Launch water = Fastest(2, [program], Input("water", "solver rbe2d"))!;
        Launch ions = Fastest(3, [program], Input("electrolyte", "solver rbe2d", "steps 5000"))!;
        Add("Water, 53,379 atoms", $"{1e3 * water.SecondsPerStep:F1} ms a step ({water.Breakdown()})");
        Add("Electrolyte, 3,000 ions", $"{1e3 * ions.SecondsPerStep:F3} ms a step ({ions.Breakdown()})");
        string[] lammps = ["lmp", "-sf", "opt"];
        if (Fastest(1, lammps, Input("water", "steps 60")) is { } theirWater)
        {
            Launch theirIons = Fastest(1, lammps, Input("electrolyte", "cutoff 25", "steps 500"))!;
            Launch fullSum = Fastest(1, [program], Input("water", "steps 60"))!;
            Add("Water against LAMMPS", $"{Ratio(theirWater, water)} ({1e3 * theirWater.SecondsPerStep:F0} ms)");
            Add("The same with the script unchanged, so the full sum", Ratio(theirWater, fullSum));
            Add("Electrolyte against LAMMPS at cutoff 25", $"{Ratio(theirIons, ions)} ({1e3 * theirIons.SecondsPerStep:F2} ms)");
        }

        Add("Water with layers of γ = −0.5, time against none",
            Ratio(Fastest(2, [program], Before(Layers, Input("water", "solver rbe2d")))!, water));
        Add("Water with AVX2 only, speed against AVX-512",
            Ratio(water, Fastest(1, [program], Input("water", "solver rbe2d"), Avx2Only)!));
        Add("Electrolyte, the same",
            Ratio(ions, Fastest(2, [program], Input("electrolyte", "solver rbe2d", "steps 5000"), Avx2Only)!));
    }

    public void Noise()
    {
        // The copies of the larger system must first drift apart.
        foreach ((string name, string script) in ((string, string)[])[
            ("water.data", Input("water", "solver rbe2d", "copies 1", "steps 0")),
            ("water, 53,379 atoms", Input("water", "solver rbe2d", "steps 300")),
            ("electrolyte.data", Input("electrolyte", "solver rbe2d", "steps 0"))])
        {
            string output = Launch.Of(
                [program], $"{script}\nrun 0\nprint switch\nkspace_modify sampler independent batch 100\nrun 0\n")!.Output;
            double[] variances = [.. output.Split("\nswitch\n").Select(part => new Launch(part, 0, 0).ForceVariance)];
            Add($"Force variance below that of P = 100: {name}",
                $"{variances[1] / variances[0]:F1} × ({variances[0]:G3} against {variances[1]:G3})");
        }
    }

    public void Sizes()
    {
        Launch small = Fastest(2, [program], Input("water", "solver rbe2d", "steps 100"))!;
        Launch large = Fastest(1, [program], Input("water", "solver rbe2d", "copies 13", "steps 60"))!;
        Add("Time per water atom, 1,002,339 atoms against 53,379",
            $"{large.SecondsPerStep / large.Atoms / (small.SecondsPerStep / small.Atoms):F2} ×");
        Add("Peak memory per water atom, at 1,002,339 atoms", $"{large.PeakBytes / large.Atoms:F0} B");
        Add("Time per ion, a 1:100 slab against a cube",
            Ratio(Fastest(1, [program], Input("shape", "aspect 100"))!, Fastest(1, [program], Input("shape"))!));
        Add("One step of case III(c), 65 ions", $"{1e6 * Fastest(2, [program], Input("few-ions"))!.SecondsPerStep:F1} µs");
        double[] starts = [.. Enumerable.Range(0, 9).Select(_ => Launch.Of([program], Input("start-up"))!.WallSeconds).Order()];
        Add("Start to exit with run 0, median of nine", $"{starts[4]:F2} s");
    }

    public void TwoRanks()
    {
        string script = Input("water", "solver rbe2d");
        string[][] commands =
            [[program], ["mpiexec.mpich", "-n", "2", program], ["mpiexec.openmpi", "-n", "2", program], [program, "-nt", "2"]];
        (string, string)[] asRoot = [("OMPI_ALLOW_RUN_AS_ROOT", "1"), ("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1")];

        // In turns, since a shared machine's speed drifts by more than the differences looked for.
        Launch?[][] rounds =
            [.. Enumerable.Range(0, 9).Select(_ => Array.ConvertAll(commands, command => Launch.Of(command, script, asRoot)))];
        for (int k = 1; k < commands.Length; k++)
        {
            if (rounds[0][k] is not null)
            {
                Launch Best(int command) => rounds.Select(round => round[command]!).MinBy(run => run.SecondsPerStep)!;
                double[] ratios = [.. rounds.Select(round => round[0]!.SecondsPerStep / round[k]!.SecondsPerStep).Order()];
                Add(
                    $"Water on two ranks against one: {(commands[k][0] == program ? "-nt 2" : commands[k][0])}",
                    $"{Ratio(Best(0), Best(k))} for the best runs; by round, a median of {ratios[ratios.Length / 2]:F2} "
                    + $"in {ratios[0]:F2} to {ratios[^1]:F2}");
            }
        }
    }

    public void Print()
    {
        if (rows.Count > 0)
        {
            Console.WriteLine($"\n| Measure | Result |\n|---|---|\n{string.Join('\n', rows)}");
        }
    }

    private static string Ratio(Launch a, Launch b) => $"{a.SecondsPerStep / b.SecondsPerStep:F2} ×";

    /// <summary>An input with some of its index variables set, each given as "name value".</summary>
    private static string Input(string name, params string[] variables) =>
        string.Concat(variables.Select(variable => $"variable {variable.Replace(" ", " index ", StringComparison.Ordinal)}\n"))
        + File.ReadAllText($"{name}.in");

    private static string Before(string commands, string script) =>
        script.Insert(script.IndexOf("\nrun ", StringComparison.Ordinal), $"\n{commands}");

    private static Launch? Fastest(int repeats, string[] command, string script, params (string, string)[] environment) =>
        Enumerable.Range(0, repeats).Select(_ => Launch.Of(command, script, environment)).TakeWhile(run => run is not null)
            .MinBy(run => run!.SecondsPerStep);

    private void Add(string measure, string result)
    {
        rows.Add($"| {measure} | {result} |");
        Console.WriteLine($"{measure}: {result}");
    }
}
