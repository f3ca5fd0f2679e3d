using Rbe2d.Core.Model;
using Rbe2d.Script.Language;

namespace Rbe2d.Script.Commands.Setup;

/// <summary>A script's regions. As in LAMMPS, whatever names one follows it when it is deleted and defined again.</summary>
internal sealed class NamedRegions
{
    private readonly Dictionary<string, Entry> entries = [];

    public Region? Find(string name) => entries.GetValueOrDefault(name)?.Region;

    public string ReadName(Arguments arguments) => arguments.Word("the region") is var name && entries.ContainsKey(name)
        ? name
        : throw arguments.Error($"there is no region '{name}'. Define it with 'region' first.");

    public Region Read(Arguments arguments) => entries[ReadName(arguments)].Region;

    /// <summary>Reads a region's name, and returns how to find that region as it is defined at a later time.</summary>
    public Func<Region> ReadLookUp(Arguments arguments)
    {
        string name = ReadName(arguments);
        return () => Find(name) ?? throw new SimulationException(
            $"region '{name}' has been deleted, but {arguments.Line.File}:{arguments.Line.Number} still uses it.");
    }

    public void Remove(string name) => entries.Remove(name);

    /// <param name="parts">The regions that it is made of, if it is a union or an intersection.</param>
    /// <param name="make">Makes it from the parts, now and whenever one of them is defined again.</param>
    public void Define(string name, string[] parts, Func<Region[], Region> make)
    {
        if (parts.FirstOrDefault(part => IsMadeOf(part, name)) is string circular)
        {
            throw new SimulationException($"region '{circular}' is made of '{name}', so it cannot be a part of it.");
        }

        Make(name, parts, make);
    }

    private void Make(string name, string[] parts, Func<Region[], Region> make)
    {
        entries[name] = new Entry(make(Array.ConvertAll(parts, part => entries[part].Region)), parts, make);
        foreach ((string whole, Entry entry) in entries.ToArray())
        {
            if (entry.Parts.Contains(name) && entry.Parts.All(entries.ContainsKey))
            {
                Make(whole, entry.Parts, entry.Make);
            }
        }
    }

    private bool IsMadeOf(string whole, string name) =>
        entries.TryGetValue(whole, out Entry? entry) && entry.Parts.Any(part => part == name || IsMadeOf(part, name));

    private sealed record Entry(Region Region, string[] Parts, Func<Region[], Region> Make);
}
