namespace Hhc.Planning.Validation;

/// <summary>
/// The largest problem accepted. The search counts thousandths of a minute in 32 bits, hence the times.
/// </summary>
internal static class Limits
{
    public const int Patients = 25_000;
    public const int Operators = 5_000;
    public const int MatrixPlaces = 10_000;
    public const int Patterns = 5_000;
    public const int NeedsPerPatient = 50;
    public const int VisitsPerNeed = 100;
    public const int VisitsPerDay = 24;

    /// <summary>The needs with days of their own, for a patient with several visits a day.</summary>
    public const int NeedsSharingDays = 7;

    /// <summary>A need and all that are linked to it.</summary>
    public const int NeedsInGroup = 4;

    public const int HorizonDays = 63;

    /// <summary>The visits that are due in a horizon.</summary>
    public const int DatedVisits = 500_000;

    public const int ShiftsPerOperator = 200;
    public const int ShiftsPerDay = 4;
    public const int WindowsPerNeed = 8;
    public const int EveryWeeks = 52;
    public const int Priority = 9;
    public const int Qualifications = 200;
    public const int Skill = 1_000;
    public const int IdLength = 200;
    public const int NameLength = 1_000;

    /// <summary>Of a patient's notes, and of any metadata as text.</summary>
    public const int NoteLength = 4_000;

    public const int MetadataDepth = 8;

    public const double DayMinutes = 24 * 60;

    /// <summary>The longest visit and the latest clock time: two days, so that a shift can cross midnight.</summary>
    public const double ClockMinutes = 2 * DayMinutes;

    public const double Capacity = 100_000;

    /// <summary>Of one minute or one visit, in minutes of travel.</summary>
    public const double Cost = 100_000;

    /// <summary>A longer leg counts as no way at all.</summary>
    public const double LegMinutes = 100_000;

    public const double PlaneCoordinate = 1e9;

    /// <summary>Faults beyond this many are not looked for: nobody reads them, and they cost time.</summary>
    public const int Faults = 1_000;
}
