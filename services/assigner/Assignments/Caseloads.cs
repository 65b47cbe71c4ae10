using System.Security.Cryptography;
using Hhc.Planning.Travel;

namespace Hhc.Services.Assigner.Assignments;

/// <summary>Tells which caseloads changed, and cuts one out of its district for the router.</summary>
internal static class Caseloads
{
    /// <summary>
    /// Gives a new stamp to each caseload whose visits, people, roads or travel model differ from before. Where
    /// tours are final, a change in one can move another's times, so there the times count too.
    /// </summary>
    /// <param name="before">The last decision.</param>
    /// <param name="after">The next, with its number.</param>
    /// <param name="moveDays">Whether the router may move the visits of those caseloads to other days.</param>
    /// <param name="refused">Operators whose last caseload did not fit.</param>
    public static Dictionary<string, Caseload> Stamp(
        Assignment before, Assignment after, bool moveDays, IReadOnlyDictionary<string, int> refused)
    {
        (Problem old, Problem now) = (before.District.Problem, after.District.Problem);
        bool areFinal = CareRules.TieTours(now);
        bool sameRules = before.Model == after.Model && areFinal == CareRules.TieTours(old)
            && old with { Patients = now.Patients, Operators = now.Operators, Travel = now.Travel } == now;
        Func<IGrouping<string, Tour>, bool> hasSameLegs = LegComparer(old, now);
        HashSet<object> unedited = new(old.Patients.Concat<object>(old.Operators), ReferenceEqualityComparer.Instance);
        HashSet<string> editedPatients = [.. now.Patients.Where(one => !unedited.Contains(one)).Select(one => one.Id)];
        HashSet<string> editedOperators =
            [.. now.Operators.Where(one => !unedited.Contains(one)).Select(one => one.Id)];
        ILookup<string, Tour> oldTours = before.Plan.Tours.ToLookup(tour => tour.Operator);

        return after.Plan.Tours.GroupBy(tour => tour.Operator).ToDictionary(
            tours => tours.Key,
            tours => before.Caseloads.TryGetValue(tours.Key, out Caseload? kept) && IsUnchanged(tours)
                ? kept
                : new Caseload(NewStamp(after.Decision), moveDays, refused.GetValueOrDefault(tours.Key)));

        bool IsUnchanged(IGrouping<string, Tour> tours) =>
            sameRules && !refused.ContainsKey(tours.Key) && !editedOperators.Contains(tours.Key)
            && Visits(tours).SequenceEqual(Visits(oldTours[tours.Key]))
            && (!areFinal || Times(tours).SequenceEqual(Times(oldTours[tours.Key])))
            && !Visits(tours).Any(visit => editedPatients.Contains(visit.Patient))
            && hasSameLegs(tours);
    }

    /// <summary>The tours as they are, for a week whose rules forbid routing one caseload alone.</summary>
    public static IEnumerable<CaseloadRouted> Final(
        string district, Assignment assignment, IEnumerable<string> operators)
    {
        ILookup<string, Tour> tours = assignment.Plan.Tours.ToLookup(tour => tour.Operator);
        return operators.Select(op =>
            new CaseloadRouted(op, assignment.Caseloads[op].Stamp, Payload.Of(new Plan { Tours = [.. tours[op]] }))
            {
                District = district,
            });
    }

    public static IEnumerable<CaseloadAssigned> Cut(
        string district, Assignment assignment, IEnumerable<string> operators, TravelCorrection? correction)
    {
        Problem problem = assignment.District.Problem;
        ILookup<string, Tour> tours = assignment.Plan.Tours.ToLookup(tour => tour.Operator);
        Dictionary<string, Patient> patients = problem.Patients.ToDictionary(patient => patient.Id);
        foreach (Operator op in problem.Operators.IntersectBy(operators, op => op.Id))
        {
            Patient[] theirs =
                [.. Visits(tours[op.Id]).Select(visit => visit.Patient).Distinct().Select(id => patients[id])];
            Problem own = problem with { Operators = [op], Patients = theirs };
            yield return new CaseloadAssigned
            {
                District = district,
                Operator = op.Id,
                Stamp = assignment.Caseloads[op.Id].Stamp,
                MoveDays = assignment.Caseloads[op.Id].MoveDays && problem.Policy.MovesDaysInSecondStage,
                Problem = Payload.Of(own with { Travel = LegsOf(own) }),
                Tours = Payload.Of(new Plan { Tours = [.. tours[op.Id]] }),
                Correction = correction is null ? null : Payload.Of(correction with
                {
                    Operators = Only(correction.Operators, [op.Id]),
                    Patients = Only(correction.Patients, theirs.Select(patient => patient.Id)),
                }),
            };
        }
    }

    private static string NewStamp(long decision) =>
        $"{StoreKey.Number(decision)}-{RandomNumberGenerator.GetHexString(8, lowercase: true)}";

    private static IEnumerable<(Weekday Day, string Patient, int Need)> Visits(IEnumerable<Tour> tours) =>
        tours.SelectMany(tour => tour.Stops.Select(stop => (tour.Day, stop.Patient, stop.Need)));

    private static IEnumerable<double?> Times(IEnumerable<Tour> tours) => tours.SelectMany(
        tour => tour.Stops.Select(stop => (double?)stop.Start).Concat([tour.Departure, tour.Break, tour.Return]));

    private static Dictionary<string, T> Only<T>(IReadOnlyDictionary<string, T> all, IEnumerable<string> ids) =>
        ids.Where(all.ContainsKey).ToDictionary(id => id, id => all[id]);

    /// <summary>Of a matrix, only the rows and columns that the problem uses.</summary>
    private static TravelTimes LegsOf(Problem problem)
    {
        if (problem.Travel is not MatrixTravel matrix)
        {
            return problem.Travel;
        }

        HashSet<string> used = PlacesOf(problem, problem.Operators, problem.Patients);
        int[] rows = [.. Enumerable.Range(0, matrix.Places.Count).Where(row => used.Contains(matrix.Places[row]))];
        return matrix with
        {
            Places = Array.ConvertAll(rows, row => matrix.Places[row]),
            Minutes = Array.ConvertAll(rows, from => Array.ConvertAll(rows, to => matrix.Minutes[from][to])),
            OffRoad = matrix.OffRoad is { } offRoad ? Only(offRoad, used) : null,
        };
    }

    private static HashSet<string> PlacesOf(
        Problem problem, IEnumerable<Operator> operators, IEnumerable<Patient> patients) =>
    [
        problem.Center.OwnedBy(Problem.CenterPlace).Place!,
        .. operators.Select(op => problem.BaseOf(op).Place!),
        .. patients.Select(patient => patient.Location.OwnedBy(patient.Id).Place!),
    ];

    /// <summary>Tells whether a caseload's own legs are as before, since a new row changes nobody else's.</summary>
    private static Func<IGrouping<string, Tour>, bool> LegComparer(Problem old, Problem now)
    {
        bool areEqual = old.Travel == now.Travel;
        if (areEqual || (old.Travel, now.Travel) is not (MatrixTravel then, MatrixTravel matrix))
        {
            return _ => areEqual;
        }

        static Dictionary<string, int> RowsOf(MatrixTravel travel) =>
            travel.Places.Index().ToDictionary(place => place.Item, place => place.Index);
        (Dictionary<string, int> oldRows, Dictionary<string, int> rows) = (RowsOf(then), RowsOf(matrix));
        Dictionary<string, Patient> patients = now.Patients.ToDictionary(patient => patient.Id);
        Dictionary<string, Operator> operators = now.Operators.ToDictionary(op => op.Id);
        return tours =>
        {
            (int Then, int Now)[] used =
            [
                .. PlacesOf(now, [operators[tours.Key]], Visits(tours).Select(visit => patients[visit.Patient]))
                    .Select(place => (oldRows.GetValueOrDefault(place, -1), rows[place])),
            ];
            return used.All(place => place.Then >= 0) && used.All(from =>
                used.All(to => then.Minutes[from.Then][to.Then] == matrix.Minutes[from.Now][to.Now]));
        };
    }
}
