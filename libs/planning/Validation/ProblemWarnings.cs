using static Hhc.Planning.Validation.Wording;

namespace Hhc.Planning.Validation;

/// <summary>
/// Finds what is allowed in a valid problem but probably a slip. Warnings give ids, never names or places.
/// </summary>
internal static class ProblemWarnings
{
    private const int MostOfAKind = 20;
    private const double KmPerDegree = 111.2;
    private const double NeverFarKm = 150;

    public static IReadOnlyList<string> Find(Problem problem) =>
    [
        .. Capped(OddCoordinates(problem)),
        .. Capped(OddTimes(problem)),
        .. Capped(SmallHours(problem)),
        .. Capped(RoadWarnings.Find(problem)),
        .. Capped(CareWarnings.Find(problem)),
        .. Capped(CalendarWarnings.Find(problem)),
    ];

    public static List<string> Capped(IEnumerable<string> warnings)
    {
        List<string> all = [.. warnings];
        return all.Count <= MostOfAKind
            ? all
            : [.. all.Take(MostOfAKind), $"And {Count(all.Count - MostOfAKind, "more warning")} of the same kind."];
    }

    private static IEnumerable<string> OddCoordinates(Problem problem)
    {
        List<Point> points = [];
        void Add(string kind, string? id, Location? location)
        {
            if (location is { Lat: { } lat, Lon: { } lon })
            {
                points.Add(new Point(kind, id, lat, lon));
            }
        }

        Add("The center", null, problem.Center);
        foreach (Operator op in problem.Operators)
        {
            Add("The home of operator", op.Id, op.Home);
            Add("The end of the tours of operator", op.Id, op.End);
        }

        foreach (Patient patient in problem.Patients)
        {
            Add("Patient", patient.Id, patient.Location);
        }

        List<Point> placed = points.FindAll(point => !point.IsZero);
        if (placed.Count == 0)
        {
            yield break;
        }

        // A real point near the medians, which a few slips cannot move. With only two points, the first is trusted.
        (double midLat, double midLon) = (Median(placed, point => point.Lat), Median(placed, point => point.Lon));
        Point middle = placed.Count <= 2 ? placed[0] : placed.MinBy(point => point.KmTo(midLat, midLon))!;
        double usual = Median(placed, point => middle.KmTo(point.Lat, point.Lon));
        double far = Math.Max(NeverFarKm, 10 * usual);
        foreach (Point point in points)
        {
            double km = middle.KmTo(point.Lat, point.Lon);
            double kmIfSwapped = middle.KmTo(point.Lon, point.Lat);
            if (point.IsZero && km > far)
            {
                yield return $"{point.Who} is at 0, 0, in the Atlantic: the coordinates are probably missing, "
                    + "or the address was not geocoded.";
            }
            else if (km > Math.Max(30, 5 * usual) && kmIfSwapped < Math.Min(far, km / 5))
            {
                yield return $"{point.Who} is {Number(Math.Round(km))} km from the others: "
                    + "latitude and longitude are probably swapped.";
            }
            else if (km > far)
            {
                yield return $"{point.Who} is {Number(Math.Round(km))} km from the others: "
                    + "check the coordinates for a wrong sign or digit.";
            }
        }
    }

    private static IEnumerable<string> OddTimes(Problem problem)
    {
        foreach (Operator op in problem.Operators)
        {
            WorkedShift[] shifts = ShiftsOf(op);
            if (shifts.Select(shift => shift.Capacity).DefaultIfEmpty().Max() is > Limits.DayMinutes and double most
                && (double.IsFinite(op.Capacity) || op.Shifts!.Any(shift => shift.Capacity > Limits.DayMinutes)))
            {
                yield return $"Operator {Quote(op.Id)} has a capacity of {Number(most)} minutes, "
                    + "more than a day holds: capacity is for one day, not for the week.";
            }

            foreach (WorkedShift shift in shifts.Where(shift => LooksLikeHours(shift.Hours)).Take(1))
            {
                yield return $"The shift of operator {Quote(op.Id)} {InHours(shift.Hours)}";
            }

            if (op.Break is { } rest && LooksLikeHours(rest.Window))
            {
                yield return $"The break's window of operator {Quote(op.Id)} {InHours(rest.Window)}";
            }
        }

        foreach (Patient patient in problem.Patients)
        {
            foreach (Window window in patient.Needs.SelectMany(need => need.AllWindows).Where(LooksLikeHours).Take(1))
            {
                yield return $"A window of patient {Quote(patient.Id)} {InHours(window)}";
            }
        }
    }

    /// <summary>Windows that only a night shift reaches, written as the clock shows them.</summary>
    private static IEnumerable<string> SmallHours(Problem problem)
    {
        const double Day = Limits.DayMinutes;
        static bool Meet(Window one, Window other) => one.From <= other.To && other.From <= one.To;

        // A shift with no end counts as a night shift only if a full day's work would pass midnight.
        WorkedShift[] worked = [.. problem.Operators.SelectMany(ShiftsOf).Distinct()];
        Window[] shifts = [.. worked.Select(shift => shift.Hours).Distinct()];
        Window[] nights =
        [
            .. worked
                .Select(shift => double.IsFinite(shift.Hours.To)
                    ? shift.Hours
                    : shift.Hours with { To = shift.Hours.From + Math.Min(shift.Capacity, Day / 2) })
                .Where(hours => hours.To > Day).Distinct(),
        ];
        return
            from patient in nights.Length == 0 ? [] : problem.Patients
            from need in patient.Needs.Index()
            from window in need.Item.AllWindows
            where window.To <= Day && !LooksLikeHours(window)
            let later = new Window(window.From + Day, window.To + Day)
            where nights.Any(night => Meet(night, later)) && !shifts.Any(shift => Meet(shift, window))
            select $"Need {need.Index} of patient {Quote(patient.Id)} has a window from {Clock(window.From)} to "
                + $"{Clock(window.To)}, which is outside every shift. Hours run on past midnight: for the night shift, "
                + $"write \"{Clock(later.From)}\" to \"{Clock(later.To)}\", on the day on which that shift begins.";
    }

    private static WorkedShift[] ShiftsOf(Operator op) =>
        [.. Enumerable.Range(0, op.Shifts?.Count ?? 1).Select(index => Rota.ShiftOf(op, index)!.Value)];

    private static bool LooksLikeHours(Window window) => window is { From: > 0, To: <= 24 };

    private static string InHours(Window window) =>
        $"ends at {Clock(window.To)}: a bare number is minutes after midnight. "
        + $"For hours, write \"{Clock(window.To * 60)}\".";

    private static double Median(List<Point> points, Func<Point, double> value)
    {
        double[] values = [.. points.Select(value)];
        Array.Sort(values);
        return values[(values.Length - 1) / 2];
    }

    private sealed record Point(string Kind, string? Id, double Lat, double Lon)
    {
        public bool IsZero => Lat == 0 && Lon == 0;

        public string Who => Id is null ? Kind : $"{Kind} {Quote(Id)}";

        public double KmTo(double lat, double lon)
        {
            (double sinA, double cosA) = Math.SinCos(double.DegreesToRadians(Lat));
            (double sinB, double cosB) = Math.SinCos(double.DegreesToRadians(lat));
            double cosine = (sinA * sinB) + (cosA * cosB * Math.Cos(double.DegreesToRadians(lon - Lon)));
            return double.RadiansToDegrees(Math.Acos(Math.Clamp(cosine, -1, 1))) * KmPerDegree;
        }
    }
}
