using System.Text;

namespace Hhc.Exchange;

/// <summary>What files leave unsaid.</summary>
public sealed class ImportOptions
{
    /// <summary>The dates to plan, in place of any that the files give.</summary>
    public Horizon? Horizon { get; init; }

    /// <summary>For spreadsheets: where operators with no home start and end.</summary>
    public Location? Center { get; init; }

    /// <summary>An IANA name, in place of any that the files give.</summary>
    public string? TimeZone { get; init; }

    /// <summary>That of text which is not Unicode.</summary>
    public Encoding? Encoding { get; init; }

    /// <summary>Whether 01/02/2027 is in February. With null, it is a fault unless another date shows.</summary>
    public bool? DayFirst { get; init; }

    /// <summary><c>hhcrsp</c> or <c>uhhc</c> where JSON is in that benchmark's format; null for our own.</summary>
    public string? Benchmark { get; init; }

    /// <summary>Says what today is, for orders and rows that have ended.</summary>
    public TimeProvider Clock { get; init; } = TimeProvider.System;
}
