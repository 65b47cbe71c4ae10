using System.Security.Cryptography;
using System.Text.Json;
using Hhc.Planning.Live;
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
        HashSet<string> theirOperators =
            Slice.OperatorsOf(after.Plan, [.. now.Patients.Beyond(old.Patients).Select(one => one.Id)]);
        HashSet<string> editedOperators = [.. now.Operators.Beyond(old.Operators).Select(one => one.Id)];
        ILookup<string, Tour> oldTours = before.Plan.Tours.ToLookup(tour => tour.Operator);

        return after.Plan.Tours.GroupBy(tour => tour.Operator).ToDictionary(
            tours => tours.Key,
            tours => before.Caseloads.TryGetValue(tours.Key, out Caseload? kept) && IsUnchanged(tours)
                ? kept
                : new Caseload(NewStamp(after.Decision), moveDays, refused.GetValueOrDefault(tours.Key)));

        bool IsUnchanged(IGrouping<string, Tour> tours) =>
            sameRules && !refused.ContainsKey(tours.Key) && !editedOperators.Contains(tours.Key)
            && !theirOperators.Contains(tours.Key)
            && (tours.SequenceEqual<Tour>(oldTours[tours.Key], ReferenceEqualityComparer.Instance)
                || (Visits(tours).SequenceEqual(Visits(oldTours[tours.Key]))
                    && (!areFinal || Times(tours).SequenceEqual(Times(oldTours[tours.Key])))))
            && hasSameLegs(tours);
    }

    /// <summary>
    /// On dates a tour says all there is to say of itself, so a caseload has changed where one of its tours has. The
    /// tours that have not stay the same objects.
    /// </summary>
    public static Assignment StampDates(Assignment before, Assignment after, bool mayReorder)
    {
        Problem problem = after.District.Problem;
        ILookup<string, Tour> oldTours = before.Plan.Tours.ToLookup(tour => tour.Operator);
        var patients = new Lazy<Dictionary<string, Patient>>(() => problem.Patients.ToDictionary(one => one.Id));
        (List<Tour> all, Dictionary<string, Caseload> caseloads) = ([], []);
        foreach (IGrouping<string, Tour> tours in after.Plan.Tours.GroupBy(tour => tour.Operator))
        {
            IEnumerable<Tour> old = oldTours[tours.Key];
            if (before.Caseloads.TryGetValue(tours.Key, out Caseload? kept) && old.Count() == tours.Count()
                && old.Zip(tours, Appointments.IsSameAs).All(same => same))
            {
                all.AddRange(old);
                caseloads[tours.Key] = kept;
                continue;
            }

            Operator op = problem.Operators.First(one => one.Id == tours.Key);
            DateOnly[] free =
            [
                .. tours.GroupBy(tour => tour.Date!.Value).Where(day => mayReorder && day.All(tour =>
                        !old.Any(one => Visits([one]).SequenceEqual(Visits([tour])) && one.Date == tour.Date)
                        && Reordering.IsFree(problem, id => patients.Value[id], op, tour, after.Plan.Now!.Value)))
                    .Select(day => day.Key),
            ];
            all.AddRange(tours);
            caseloads[tours.Key] = new Caseload(NewStamp(after.Decision)) { Free = free.Length > 0 ? free : null };
        }

        return after with { Plan = after.Plan with { Tours = all }, Caseloads = caseloads };
    }

    /// <summary>What the router gets of each of some operators.</summary>
    /// <param name="district">The district.</param>
    /// <param name="assignment">The decision.</param>
    /// <param name="operators">Those whose caseloads changed.</param>
    /// <param name="isFinal">Whether an operator's times stand, so that at most their free tours are routed.</param>
    /// <param name="correction">What history adds to the legs.</param>
    /// <returns>For each, that, and the tours as they are for when it is too large.</returns>
    public static IEnumerable<(DistrictEvent ToRouter, CaseloadRouted AsItIs)> Cut(
        string district,
        Assignment assignment,
        IEnumerable<string> operators,
        Func<string, bool> isFinal,
        TravelCorrection? correction)
    {
        Problem problem = assignment.District.Problem;
        ILookup<string, Tour> tours = assignment.Plan.Tours.ToLookup(tour => tour.Operator);
        Operator[] changed = [.. problem.Operators.IntersectBy(operators, op => op.Id)];
        HashSet<string> visited = [.. Visits(changed.SelectMany(op => tours[op.Id])).Select(one => one.Patient)];
        Dictionary<string, Patient> patients =
            problem.Patients.Where(patient => visited.Contains(patient.Id)).ToDictionary(patient => patient.Id);
        foreach (Operator op in changed)
        {
            (Caseload caseload, Tour[] own) = (assignment.Caseloads[op.Id], [.. tours[op.Id]]);
            int[] routed =
            [
                .. Enumerable.Range(0, own.Length)
                    .Where(at => !isFinal(op.Id) || caseload.Free?.Contains(own[at].Date!.Value) == true),
            ];
            IEnumerable<string> theirs = Visits(routed.Select(at => own[at])).Select(one => one.Patient).Distinct();
            Problem excerpt = problem.For([op], [.. theirs.Select(id => patients[id])]);
            JsonElement given = Payload.Of(new Plan { Tours = own });
            JsonElement? learned =
                correction is null || routed.Length == 0 ? null : Payload.Of(correction.For(excerpt));
            DistrictEvent toRouter = isFinal(op.Id)
                ? new ToursAssigned(
                    op.Id, caseload.Stamp, given, routed, routed.Length == 0 ? null : Payload.Of(excerpt), learned)
                : new CaseloadAssigned
                {
                    Operator = op.Id,
                    Stamp = caseload.Stamp,
                    MoveDays = caseload.MoveDays && problem.Policy.MovesDaysInSecondStage,
                    Problem = Payload.Of(excerpt),
                    Tours = given,
                    Correction = learned,
                };
            yield return (
                toRouter with { District = district },
                new CaseloadRouted(op.Id, caseload.Stamp, given) { District = district });
        }
    }

    private static string NewStamp(long decision) =>
        $"{StoreKey.Number(decision)}-{RandomNumberGenerator.GetHexString(8, lowercase: true)}";

    private static IEnumerable<(Weekday Day, string Patient, int Need)> Visits(IEnumerable<Tour> tours) =>
        tours.SelectMany(tour => tour.Stops.Select(stop => (tour.Day, stop.Patient, stop.Need)));

    private static IEnumerable<double?> Times(IEnumerable<Tour> tours) => tours.SelectMany(
        tour => tour.Stops.Select(stop => (double?)stop.Start).Concat([tour.Departure, tour.Break, tour.Return]));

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
                .. Excerpts.PlacesOf(
                    now, [operators[tours.Key]], Visits(tours).Select(visit => patients[visit.Patient]))
                    .Select(place => (oldRows.GetValueOrDefault(place, -1), rows[place])),
            ];
            IReadOnlyList<double[]> MinutesOf(MatrixTravel travel) =>
                travel.Table(new Layer(travel.ModeFor(operators[tours.Key].Mode), IsKilometres: false))!;
            (IReadOnlyList<double[]> former, IReadOnlyList<double[]> minutes) = (MinutesOf(then), MinutesOf(matrix));
            return used.All(place => place.Then >= 0)
                && used.All(from => used.All(to => former[from.Then][to.Then] == minutes[from.Now][to.Now]));
        };
    }
}
