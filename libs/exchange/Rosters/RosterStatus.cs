namespace Hhc.Exchange.Rosters;

/// <summary>The words in a dated roster's column "status". An ordinary visit has none.</summary>
internal static class RosterStatus
{
    public const string Locked = "locked";
    public const string Missed = "missed";
    public const string Cancelled = "cancelled";
}
