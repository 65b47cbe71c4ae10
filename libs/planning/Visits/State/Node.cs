namespace Hhc.Planning.Visits;

/// <summary>A visit that a rota may make, or one end of a tour. Times are ticks after midnight.</summary>
internal struct Node
{
    public const int None = -1;

    /// <summary>The tour that it is in, or <see cref="None"/>.</summary>
    public int Tour;
    public int Previous;
    public int Next;

    /// <summary>As early as it can start; for the end of a tour, the time of return.</summary>
    public int Start;

    /// <summary>The leg that leads here, as the clock counts it.</summary>
    public int Leg;

    /// <summary>The same leg as history expects it, which is never longer.</summary>
    public int Travel;

    /// <summary>Of two visits to a patient that only must not overlap, that with the lower turn goes first.</summary>
    public int Turn;

    public int Site;
    public int Service;
    public int Opens;
    public int Due;
    public int Closes;

    /// <summary>The number of its call; <see cref="None"/> for an end of a tour.</summary>
    public int Call;
    public bool IsLinked;

    public readonly int End => Start + Service;
}

/// <summary>The sums of one tour.</summary>
internal struct Route
{
    public int Operator;
    public int Day;
    public int Count;

    /// <summary>The node that follows the break, or <see cref="Node.None"/>.</summary>
    public int AfterBreak;

    /// <summary>Ticks on the road, as the clock counts them.</summary>
    public long Legs;
    public long Travel;
    public long Service;
    public long Margin;
    public double Pace;

    /// <summary>Ticks beyond capacity, and the price of each.</summary>
    public long Overload;
    public double OverloadPrice;

    public readonly long Workload => Travel + Service;
}

/// <summary>The sums of a whole rota.</summary>
internal struct Totals
{
    /// <summary>That of the patients with no visit, and of the promises broken to the others.</summary>
    public long Loss;
    public long Travel;

    /// <summary>Every cost but lateness.</summary>
    public long Fees;
    public long Lateness;
    public int MaxLateness;
    public long Overload;
    public double OverloadCost;
}

/// <summary>A state of a rota to come back to.</summary>
internal readonly record struct Mark(int Changes, Totals Totals);

/// <summary>Where a visit was put.</summary>
internal readonly record struct Insertion(int Visit, int After);
