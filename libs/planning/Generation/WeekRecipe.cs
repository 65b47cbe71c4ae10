namespace Hhc.Planning.Generation;

/// <summary>The size and shape of a synthetic week. The same recipe always gives the same week.</summary>
internal sealed record WeekRecipe
{
    public int Patients { get; init; } = 120;

    /// <summary>Null for a team that is busy but can serve everyone.</summary>
    public int? Operators { get; init; }

    /// <summary>How many days, from Monday on.</summary>
    public int Days { get; init; } = 5;

    /// <summary>Null for a number that suits the patients.</summary>
    public int? Towns { get; init; }

    /// <summary>Whether the week uses every rule of real home care; with 20 patients or more it lacks none.</summary>
    public bool Rules { get; init; }

    /// <summary>How many weeks a dated problem has; null for a standing week.</summary>
    public int? Weeks { get; init; }

    /// <summary>The first date of those weeks; by default a Monday.</summary>
    public DateOnly Starts { get; init; } = new(2027, 3, 1);

    public int Seed { get; init; } = 1;

    /// <summary>The office; by default on a plain, with no sea or mountain near.</summary>
    public Location Center { get; init; } = Location.At(45.1, 10.3);
}
