namespace Hhc.Planning;

/// <summary>
/// A rest between two visits. It does not count as work, and a day that is over by the window's end needs none.
/// </summary>
public sealed record Break
{
    /// <summary>Its length.</summary>
    public required double Minutes { get; init; }

    /// <summary>Its earliest and latest start.</summary>
    public required Window Window { get; init; }

    /// <summary>Only a day with more minutes of travel and service than this needs it.</summary>
    public double After { get; init; }

    /// <summary>Its length, or nothing for a shift that begins when it could be over.</summary>
    internal double MinutesIn(Window hours) => hours.From < Window.From + Minutes ? Minutes : 0;
}
