namespace Rbe2d.Cli.Plotting.Reading;

internal static class Enumerators
{
    /// <summary>The items not yet taken. This lets a reader look at the start of a file, or a pipe, and read it once.</summary>
    public static IEnumerable<T> Rest<T>(this IEnumerator<T> items)
    {
        while (items.MoveNext())
        {
            yield return items.Current;
        }
    }
}
