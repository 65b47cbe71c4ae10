using Hhc.Planning;

namespace Hhc.Views.Week;

/// <summary>One operator's week, or all their dates.</summary>
/// <param name="Operator">Whose it is.</param>
/// <param name="Index">The operator's position in the problem, which stands for them in anchors and drawings.</param>
/// <param name="Capacity">Minutes in all; 0 for someone external, or with no working day.</param>
/// <param name="Tours">In the order of time.</param>
internal sealed record Caseload(Operator Operator, int Index, double Capacity, IReadOnlyList<TourView> Tours)
{
    /// <summary>How many colours base.css defines.</summary>
    public const int Colours = 12;

    public string Name => Wording.NameOf(Operator);

    /// <summary>The class that gives this operator the same colour everywhere.</summary>
    public string Colour { get; } = FormattableString.Invariant($"c{Index % Colours}");

    public double Travel => Tours.Sum(tour => tour.Travel);

    public double Service => Tours.Sum(tour => tour.Service);

    public double Waiting => Tours.Sum(tour => tour.Waiting);

    public int Visits => Tours.Sum(tour => tour.Visits.Count);

    public int Patients => Tours.SelectMany(tour => tour.Visits).DistinctBy(visit => visit.Patient.Id).Count();

    public double Utilization => ShareOfCapacity(Travel + Service);

    public double ExpectedUtilization => ShareOfCapacity(Tours.Sum(tour => tour.ExpectedTravel) + Service);

    public double ShareOfCapacity(double minutes) => Capacity > 0 ? minutes / Capacity : 0;

    /// <summary>The day's first tour.</summary>
    public TourView? On(Weekday day) => AllOn(day).FirstOrDefault();

    /// <summary>A day with a split shift has several.</summary>
    public IEnumerable<TourView> AllOn(Weekday day) => Tours.Where(tour => tour.Day == day);
}

/// <summary>A tour with at least one visit, and all its figures.</summary>
internal sealed record TourView(Weekday Day, IReadOnlyList<Visit> Visits)
{
    /// <summary>Null in a standing week.</summary>
    public DateOnly? Date { get; init; }

    /// <summary>An index into the operator's shifts.</summary>
    public int Shift { get; init; }

    public required double Travel { get; init; }

    /// <summary>Null where the travel times know no distances.</summary>
    public double? Kilometres { get; init; }

    public required double ExpectedTravel { get; init; }

    public required double Departure { get; init; }

    public required double Return { get; init; }

    /// <summary>From the break's start to its end; null for a day with none.</summary>
    public Window? Break { get; init; }

    /// <summary>Minutes between visits that are neither travel nor the break.</summary>
    public double Waiting { get; init; }

    /// <summary>The expected minutes of travel and service beyond the shift's capacity.</summary>
    public double Overtime { get; init; }

    public double Service { get; } = Visits.Sum(visit => visit.Need.Minutes);

    public string Hours => Wording.Clock(new Window(Departure, Return));

    public string Summary => $"{Wording.Count(Visits.Count, "visit")}, {Wording.Duration(Travel)} of travel"
        + (Waiting >= 0.5 ? $", {Wording.Duration(Waiting)} waiting" : "")
        + (Overtime >= 0.5 ? $", {Wording.Duration(Overtime)} overtime" : "");
}

/// <summary>A stop with its patient and need looked up, and the map's minutes from the stop before.</summary>
internal sealed record Visit(Patient Patient, Need Need, double Start, double Leg)
{
    /// <summary>Its need's place among the patient's, two of which may be alike.</summary>
    public int NeedIndex { get; init; }

    /// <summary>That of its tour; null in a standing week.</summary>
    public DateOnly? Date { get; init; }

    /// <inheritdoc cref="Stop.Visit"/>
    public string? Id { get; init; }

    /// <inheritdoc cref="Stop.Locked"/>
    public bool Locked { get; init; }

    /// <summary>The rules that a person overrode to put it here.</summary>
    public IReadOnlyList<string> Forced { get; init; } = [];

    public double End => Start + Need.Minutes;

    /// <summary>Of several windows, the last that has opened; null for any time.</summary>
    public Window? Window => Need.Windows is { Count: > 0 }
        ? Need.AllWindows.LastOrDefault(window => window.From <= Start + 0.5, Need.AllWindows[0])
        : Need.Window;

    /// <summary>The minutes by which it starts after its window; 0 where that would not show on a clock.</summary>
    public double Lateness => Start - Window?.To is >= 0.5 and double late ? late : 0;
}

/// <summary>A visit as the patient sees it: who comes, and on which day.</summary>
internal sealed record PlannedVisit(Caseload Caseload, Weekday Day, Visit Visit);
