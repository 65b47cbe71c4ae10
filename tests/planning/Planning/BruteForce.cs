namespace Hhc.Planning.Tests.Planning;

/// <summary>
/// The best plan of a tiny week, by trying every operator, every choice of days and every order. It asks
/// <see cref="PlanChecker"/> which days a patient may have, and takes nothing from the search.
/// </summary>
internal sealed class BruteForce
{
    private readonly Problem problem;
    private readonly List<(int Operator, Visit[] Visits)>[] choices;
    private readonly Dictionary<string, double> shortest = [];
    private readonly List<Visit>[] taken;
    private (int Missed, double Objective, double Travel) best = (int.MaxValue, 0, 0);

    private BruteForce(Problem problem)
    {
        this.problem = problem;
        choices = [.. problem.Patients.Select(ChoicesOf)];
        taken = [.. problem.Operators.Select(_ => new List<Visit>())];
    }

    public static (int Missed, double Objective, double Travel) Best(Problem problem)
    {
        var search = new BruteForce(problem);
        search.Choose(0, 0);
        return search.best;
    }

    public static IEnumerable<T[]> Orders<T>(T[] items) => items.Length <= 1
        ? [items]
        : items.SelectMany(
            (first, at) => Orders<T>([.. items[..at], .. items[(at + 1)..]]).Select(T[] (rest) => [first, .. rest]));

    private void Choose(int patient, int missed)
    {
        if (missed > best.Missed)
        {
            return;
        }

        if (patient == choices.Length)
        {
            Judge(missed);
            return;
        }

        foreach ((int op, Visit[] visits) in choices[patient])
        {
            taken[op].AddRange(visits);
            Choose(patient + 1, missed);
            taken[op].RemoveRange(taken[op].Count - visits.Length, visits.Length);
        }

        Choose(patient + 1, missed + problem.Patients[patient].Visits);
    }

    private void Judge(int missed)
    {
        double travel = 0;
        double highest = 0;
        foreach ((int index, Operator op) in problem.Operators.Index().Where(each => taken[each.Index].Count > 0))
        {
            double own = taken[index].GroupBy(visit => visit.Day).Sum(day => Shortest(op, [.. day]));
            travel += own;
            highest =
                Math.Max(highest, (own + taken[index].Sum(visit => visit.Need.Minutes)) / problem.WeeklyCapacity(op));
        }

        double objective = problem.Policy.Objective switch
        {
            Objective.Travel => travel,
            Objective.Balance => highest,
            _ => highest + (problem.Gamma() * travel),
        };
        var found = (missed, Math.Round(objective, 9), travel);
        best = double.IsFinite(travel) && found.CompareTo(best) < 0 ? found : best;
    }

    private double Shortest(Operator op, Visit[] visits)
    {
        string key = $"{op.Id} {string.Join(' ', visits.Select(visit => $"{visit.Patient.Id}.{visit.NeedIndex}"))}";
        return shortest.TryGetValue(key, out double known)
            ? known
            : shortest[key] = Orders(visits).Min(order => Drive(op, order));
    }

    private double Drive(Operator op, Visit[] order)
    {
        Location here = problem.BaseOf(op);
        double now = op.Hours.From;
        double travel = 0;
        foreach (Visit visit in order)
        {
            Location next = visit.Patient.Location.OwnedBy(visit.Patient.Id);
            travel += Minutes(here, next);
            now = Math.Max(now + Minutes(here, next), visit.Need.Window?.From ?? 0);
            if (now > visit.Need.Window?.To + 1e-9)
            {
                return double.PositiveInfinity;
            }

            (now, here) = (now + visit.Need.Minutes, next);
        }

        double back = Minutes(here, problem.BaseOf(op));
        bool fits = problem.Policy.Capacity == CapacityPolicy.None
            || travel + back + order.Sum(visit => visit.Need.Minutes) <= op.Capacity + 1e-9;
        return fits && now + back <= op.Hours.To + 1e-9 ? travel + back : double.PositiveInfinity;
    }

    private double Minutes(Location from, Location to)
    {
        if (problem.Travel is MatrixTravel matrix)
        {
            List<string> places = [.. matrix.Places];
            return matrix.Minutes[places.IndexOf(from.Place!)][places.IndexOf(to.Place!)];
        }

        if (problem.Travel is EuclideanTravel plane)
        {
            double distance = double.Hypot(from.X!.Value - to.X!.Value, from.Y!.Value - to.Y!.Value);
            return Rounded(distance * plane.MinutesPerUnit, plane.Round);
        }

        var globe = (HaversineTravel)problem.Travel;
        double across = Math.Pow(double.SinPi((to.Lon!.Value - from.Lon!.Value) / 360), 2);
        double haversine = Math.Pow(double.SinPi((to.Lat!.Value - from.Lat!.Value) / 360), 2)
            + (double.CosPi(from.Lat.Value / 180) * double.CosPi(to.Lat.Value / 180) * across);
        return Rounded(
            2 * 6371.0088 * Math.Asin(Math.Sqrt(haversine)) * globe.Detour / globe.SpeedKmh * 60, globe.Round);

        static double Rounded(double minutes, bool round) => round ? Math.Floor(minutes + 0.5) : minutes;
    }

    private List<(int Operator, Visit[] Visits)> ChoicesOf(Patient patient)
    {
        IEnumerable<Visit[]> weeks = [[]];
        foreach (Weekday day in problem.Days)
        {
            weeks = weeks.SelectMany(week => patient.Needs
                .Select(Visit[] (_, need) => [.. week, new Visit(patient, need, day)]).Append(week));
        }

        return
        [
            .. from week in weeks
               where week.Length == patient.Visits
               from op in problem.Operators.Index()
               where IsAllowed(patient, op.Item, week)
               select (op.Index, week),
        ];
    }

    /// <summary>
    /// Clock, capacity and roads depend on the rest of the day, so they are judged in <see cref="Drive"/>.
    /// </summary>
    private bool IsAllowed(Patient patient, Operator op, Visit[] week)
    {
        Problem alone = problem with
        {
            Patients = [patient with { Needs = [.. patient.Needs.Select(need => need with { Window = null })] }],
            Operators = [.. problem.Operators.Select(each => each with { Shift = null, Capacity = 9999 })],
            Travel = new EuclideanTravel { MinutesPerUnit = 1 },
        };
        Tour[] tours =
        [
            .. week.Select(visit =>
                new Tour { Operator = op.Id, Day = visit.Day, Stops = [new(patient.Id, visit.NeedIndex, 900)] }),
        ];
        return PlanChecker.Check(alone, new Plan { Tours = tours }, null).IsLawful;
    }

    private sealed record Visit(Patient Patient, int NeedIndex, Weekday Day)
    {
        public Need Need => Patient.Needs[NeedIndex];
    }
}
