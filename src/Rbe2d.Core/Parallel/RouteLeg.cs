namespace Rbe2d.Core.Parallel;

/// <summary>One leg of the way to nearby ranks.</summary>
/// <param name="Hops">The ranks that this one exchanges messages with on this leg, in rising order.</param>
/// <param name="Toward">The hop to take for a destination, or this rank itself to sit the leg out.</param>
internal sealed record RouteLeg(int[] Hops, Func<int, int> Toward);
