namespace Hhc.Planning.Absences;

/// <summary>One operator's lawful day, with the finished visits first.</summary>
/// <param name="Duty">Whose it is.</param>
/// <param name="Visits">In the order driven.</param>
/// <param name="Starts">One for each visit.</param>
internal sealed record TimedTour(Duty Duty, DueVisit[] Visits, double[] Starts)
{
    /// <summary>On the map.</summary>
    public double Travel { get; init; }

    public double Departure { get; init; }

    public double Return { get; init; }

    public double? Break { get; init; }

    /// <summary>Every visit starts when it is expected to, and with the operator expected.</summary>
    public bool IsAsExpected { get; init; }

    /// <summary>In minutes of travel.</summary>
    public double Cost { get; init; }

    public double Service => Visits.Sum(visit => visit.Need.Minutes);

    public double StartOf(DueVisit visit) => Starts[Array.IndexOf(Visits, visit)];

    public Tour ToTour(Weekday day)
    {
        Stop[] stops = [.. Visits.Zip(Starts, (visit, start) => new Stop(visit.Patient.Id, visit.Index, start))];
        Tour? same = Duty.Expected is { } tour && tour.Stops.SequenceEqual(stops) && tour.Break == Break ? tour : null;
        return new Tour
        {
            Operator = Duty.Id,
            Day = day,
            Stops = stops,
            Travel = Travel,
            ExpectedTravel = Travel * Duty.Pace,
            Workload = Travel + Service,
            Departure = same?.Departure ?? Math.Round(Departure, 2),
            Return = same?.Return ?? Math.Round(Return, 2),
            Break = Break,
        };
    }
}
