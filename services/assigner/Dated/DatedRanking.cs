using Hhc.Planning.Live;

namespace Hhc.Services.Assigner.Dated;

/// <summary>
/// Ranks operators for a patient of a dated district, by planning the patient with each of the nearest.
/// </summary>
internal static class DatedRanking
{
    /// <param name="solves">Its problem has the patient.</param>
    /// <param name="current">The plan now.</param>
    /// <param name="patient">The patient.</param>
    /// <param name="most">How many options to give at most.</param>
    public static RecommendationGiven Of(DatedSolves solves, Plan current, Patient patient, int most)
    {
        using var solving = new Solving("recommend");
        Problem problem = solves.Problem;
        Plan plan = current.Only(id => id != patient.Id);
        int[] part = CareParts.Of(problem.Policy, patient).First();
        IEnumerable<string> operators = CareParts.PinOf(patient, [.. part.Select(at => patient.Needs[at])]) is { } pin
            ? [pin]
            : Neighbourhood.Around(problem, plan, [patient], most).Distinct().Except(patient.Refuses ?? []);
        double travel = solves.Figures(plan).ExpectedTravel;
        CareOption[] options =
        [
            .. operators.Select(op => (Op: op, Plan: solves.Pinned(plan, patient, part, op)))
                .Where(one => one.Plan is not null)
                .Select(one => (one.Op, Plan: one.Plan!, Figures: solves.Figures(one.Plan!)))
                .OrderBy(one => (one.Figures.UnassignedVisits, one.Figures.ExpectedObjective)).Take(most)
                .Select(one => Describe(one.Op, one.Plan, one.Figures)),
        ];
        MissedVisit? why = options.Length > 0
            ? null
            : solves.Keep(plan, [patient.Id]).Missed.LastOrDefault(visit => visit.Patient == patient.Id);
        return new RecommendationGiven(0, options, why is null ? null : new CareRefusal(why.Reason, why.Detail));

        // The days are those of the last week with a visit, since the first may be cut short.
        CareOption Describe(string op, Plan after, PlanSummary figures)
        {
            Appointment[] visits = [.. Appointments.In(after.Tours).Where(one => one.Patient == patient.Id)];
            DateOnly monday = visits.Max(one => one.Date).Monday();
            DateOnly first =
                visits.Where(one => !one.StartsBefore(solves.Now)).Min(one => (DateOnly?)one.Date) ?? monday;
            double capacity = new Rota(problem).CapacityOf(problem.Operators.First(one => one.Id == op));
            double work = after.Tours.Where(tour => tour.Operator == op).Sum(tour => tour.Workload ?? 0);
            int weeks = visits.Select(one => one.Date.Monday()).Distinct().Count();
            return new CareOption(
                op,
                [.. visits.Where(one => one.Date >= monday).Select(one => one.Date).Distinct().Order()
                    .Select(date => $"{date.Weekday()}")],
                Math.Round((figures.ExpectedTravel - travel) / weeks, 2),
                capacity > 0 ? Math.Round(work / capacity, 4) : 0)
            {
                Others = visits.Select(one => one.Operator!).Except([op]).ToList() is [_, ..] others ? others : null,
                Missed = after.Missed.Count(one => one.Patient == patient.Id) is > 0 and int missed ? missed : null,
                Visits =
                [
                    .. visits.Where(one => one.Date >= first && one.Date < first.AddDays(7))
                        .Select(one => new OfferedVisit(one.Date, one.Stop!.Start, one.Operator!))
                        .OrderBy(one => (one.Date, one.Start)),
                ],
            };
        }
    }
}
