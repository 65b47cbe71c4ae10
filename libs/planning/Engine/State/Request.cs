using System.Runtime.CompilerServices;

namespace Hhc.Planning.Engine;

/// <summary>A visit that is looking for a gap, and the hours that its window and its linked visits leave it.</summary>
internal struct Request(NeedTerms need, int node, LegRow row)
{
    public readonly NeedTerms Need = need;
    public readonly int Node = node;
    public readonly LegRow Row = row;
    public int Floor = need.Opens;
    public int Ceiling = need.Closes;
    public int Due = need.Due;

    /// <summary>The latest start that makes no linked visit late.</summary>
    public int Convenient = Ticks.Never;

    /// <summary>The same request, held to some of its hours.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Request In(in Hours hours) =>
        this with { Floor = Math.Max(Floor, hours.Opens), Ceiling = Math.Min(Ceiling, hours.Closes), Due = hours.Due };
}

/// <summary>A place in a tour for a visit.</summary>
internal struct Gap
{
    /// <summary>Ranks below every gap.</summary>
    public const long First = long.MinValue;

    public int Position;

    /// <summary>The ticks that its legs add.</summary>
    public int Road;

    /// <summary>No more than the ticks of lateness that it adds.</summary>
    public int Lateness;

    /// <summary>Unique in the tour, and lower for a better gap.</summary>
    public long Rank;
}
