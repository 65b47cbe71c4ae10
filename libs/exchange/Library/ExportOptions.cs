namespace Hhc.Exchange;

/// <summary>Which part of a plan goes into a roster, a calendar, a map or appointments.</summary>
public sealed class ExportOptions
{
    /// <summary>The id of the one operator to give; null for all.</summary>
    public string? Operator { get; init; }

    /// <summary>
    /// A date in the week that calendars and appointments begin with; null for this week, or a dated plan's first.
    /// </summary>
    public DateOnly? Week { get; init; }

    /// <summary>Says which week this is.</summary>
    public TimeProvider Clock { get; init; } = TimeProvider.System;
}
