namespace Hhc.Planning.Search;

/// <summary>A visit to one of the week's patients, for one of that patient's needs.</summary>
internal readonly record struct Visit(int Patient, int Need);

/// <summary>One operator's week, frozen.</summary>
/// <param name="Tours">The visits in order, for each <see cref="Weekday"/>.</param>
/// <param name="Travel">Expected ticks on the road.</param>
/// <param name="Utilization">Expected workload over weekly capacity.</param>
/// <param name="Overload">Ticks beyond capacity, summed over the days.</param>
/// <param name="LossSaved">The loss of missing these patients, less that of the changes made to them.</param>
internal sealed record Caseload(Visit[][] Tours, double Travel, double Utilization, long Overload, long LossSaved)
{
    public static Caseload Empty { get; } = Unmeasured([[], [], [], [], [], [], []]);

    public IEnumerable<Visit> Visits => Tours.SelectMany(tour => tour);

    /// <summary>Tours from outside the search. They get their figures by passing through a schedule.</summary>
    public static Caseload Unmeasured(Visit[][] tours) => new(tours, 0, 0, 0, 0);
}

/// <summary>A whole plan between spells of search: a caseload for each operator. Never changed once made.</summary>
internal sealed class Draft
{
    public Draft(Week week, Caseload[] caseloads)
    {
        Week = week;
        Caseloads = caseloads;
        long loss = 0;
        foreach (PatientTerms patient in week.Patients)
        {
            loss += patient.IsServable ? patient.LossIfMissed : 0;
        }

        double travel = 0;
        double maxUtilization = 0;
        foreach (Caseload caseload in caseloads)
        {
            loss -= caseload.LossSaved;
            travel += caseload.Travel;
            maxUtilization = Math.Max(maxUtilization, caseload.Utilization);
            Overload += caseload.Overload;
        }

        Score = week.ScoreOf(loss, maxUtilization, travel);
    }

    public Week Week { get; }

    public Caseload[] Caseloads { get; }

    /// <summary>Meaningful only without <see cref="Overload"/>.</summary>
    public Score Score { get; }

    public long Overload { get; }

    public static Draft Empty(Week week) => new(week, [.. week.Operators.Select(_ => Caseload.Empty)]);

    /// <summary>Each patient's operator, or <see cref="PatientTerms.Nobody"/>.</summary>
    public int[] OperatorOfPatients()
    {
        int[] operatorOf = new int[Week.Patients.Length];
        Array.Fill(operatorOf, PatientTerms.Nobody);
        for (int op = 0; op < Caseloads.Length; op++)
        {
            foreach (Visit[] tour in Caseloads[op].Tours)
            {
                foreach (Visit visit in tour)
                {
                    operatorOf[visit.Patient] = op;
                }
            }
        }

        return operatorOf;
    }

    /// <summary>The mean leg in ticks, and never quite nothing.</summary>
    public double TypicalLeg()
    {
        int legs = Caseloads.SelectMany(each => each.Tours).Sum(tour => tour.Length == 0 ? 0 : tour.Length + 1);
        return Math.Max(0.05 * Ticks.PerMinute, Score.Travel / Math.Max(1, legs));
    }

    /// <summary>This draft with the caseloads of each part's operators replaced.</summary>
    public Draft With(IEnumerable<(int[] Operators, Caseload[] Caseloads)> parts)
    {
        Caseload[] merged = [.. Caseloads];
        foreach ((int[] operators, Caseload[] caseloads) in parts)
        {
            for (int index = 0; index < operators.Length; index++)
            {
                merged[operators[index]] = caseloads[index];
            }
        }

        return new Draft(Week, merged);
    }
}
