using Hhc.Planning.Travel;
using Hhc.Planning.Validation;

namespace Hhc.Planning.Ahead;

/// <summary>The jobs that a district could offer, as operators who have no id yet.</summary>
internal sealed class Posts
{
    private const int MostTerms = 8;
    private const int MostDays = 5;
    private const double FullDay = 480;
    private const int Sampled = 60;

    private readonly Problem problem;
    private readonly TravelMap map;
    private readonly Operator[] terms;
    private readonly bool fromHome;

    public Posts(Problem problem)
    {
        this.problem = problem;
        map = new TravelMap(problem.Travel);
        var rota = new Rota(problem);
        Operator[] staff = [.. problem.Operators.Where(op => !op.IsExternal)];
        fromHome = 2 * staff.Count(op => op.Home is not null) > staff.Length;
        terms =
        [
            .. staff.Select(op => problem.Double(op, "") with { Home = null, End = null })
                .Where(op => rota.CapacityOf(op) > 0)
                .GroupBy(op => (op.WeeklyCapacity, op.Mode, string.Join(' ', rota.Days.SelectMany(
                    day => rota.ShiftsOf(op, day).Select(shift => (day, shift.Hours, shift.Capacity))))))
                .OrderByDescending(alike => alike.Count()).Select(alike => alike.First())
                .DefaultIfEmpty(new Operator { Id = "", Capacity = FullDay, Days = [.. problem.Days.Take(MostDays)] }),
        ];
    }

    /// <summary>
    /// On the terms that present staff have, with the skills that are lacking. Where staff start from home, the base is
    /// amid the visits.
    /// </summary>
    public IEnumerable<Operator> Usual(Lack[] lacks)
    {
        var rota = new Rota(problem);
        IEnumerable<Lack[]> kinds = problem.Policy.Skills == SkillPolicy.Independent
            ? lacks.GroupBy(LevelOf, (_, alike) => alike.ToArray())
            : [lacks];
        return
            from kind in kinds
            let home = fromHome ? Amid(kind) : null
            from post in terms.OrderByDescending(op => kind.Sum(lack => Suits(rota, op, lack.Need) ? lack.Minutes : 0))
                .Take(MostTerms)
            select post with { Skill = kind.Max(LevelOf), Qualifications = AskedBy(kind), Home = home };
    }

    /// <summary>
    /// For a patient whom the usual terms cannot serve: days and hours that fit the visits, first from the center and
    /// then from nearby.
    /// </summary>
    public IEnumerable<Operator> Tailored(Lack[] own)
    {
        Patient patient = own[0].Patient;
        Need[] needs = [.. patient.Needs];
        Weekday[] asked = [.. needs.SelectMany(need => need.Days ?? []).Distinct().Where(problem.Days.Contains)];
        int count = Math.Max(Math.Max(MostDays, asked.Length), needs.Max(need => need.Visits));
        Weekday[] days = [.. asked.Union(problem.Days).Take(count).Order()];
        double usual = Math.Min(Rota.ShiftOf(terms[0], 0)!.Value.Capacity, Limits.DayMinutes);
        Location door = problem.Shared(patient.Location, patient.Id);
        foreach (Location? home in fromHome ? [door] : (Location?[])[null, door])
        {
            Site from = map.SiteOf(home ?? problem.Center.OwnedBy(Problem.CenterPlace));
            double way = Math.Max(map.Minutes(from, map.SiteOf(patient)), map.Minutes(map.SiteOf(patient), from));
            if (way > usual / 2)
            {
                continue;
            }

            var post = new Operator
            {
                Id = "",
                Skill = own.Max(LevelOf),
                Qualifications = AskedBy(own),
                Home = home,
                Capacity = Math.Max(usual, Math.Ceiling(needs.Max(need => need.Minutes) + (2 * way))),
                Break = terms[0].Break,
                Shift = Around(needs, way, usual),
            };
            yield return post with { Days = days };
            if (days.Length < problem.Days.Count)
            {
                yield return post with { Days = problem.Days };
            }
        }
    }

    /// <summary>
    /// From before the first window to after the last, in whole half hours, and a day's length at least.
    /// </summary>
    private static Window? Around(Need[] needs, double way, double length)
    {
        (double From, double To)[] spans =
            [.. needs.SelectMany(need => need.AllWindows.Take(1), (need, at) => (at.From, at.From + need.Minutes))];
        if (spans.Length == 0)
        {
            return null;
        }

        double to = Math.Ceiling((spans.Max(span => span.To) + way) / 30) * 30;
        double from = Math.Floor((spans.Min(span => span.From) - way) / 30) * 30;
        from = Math.Max(0, Math.Min(from, Math.Max(FullDay, to - length)));
        return new Window(from, Math.Min(Limits.ClockMinutes, Math.Max(to, from + length)));
    }

    private static bool Suits(Rota rota, Operator op, Need need) => rota.Days.Any(day =>
        need.Days?.Contains(day.Day) != false && rota.ShiftsOf(op, day).Any(shift => need.AllWindows.Count == 0
            || need.AllWindows.Any(window => window.From < shift.Hours.To && window.To >= shift.Hours.From)));

    private static string[]? AskedBy(Lack[] lacks) =>
        lacks.SelectMany(lack => lack.Need.Qualifications ?? []).Distinct().Take(Limits.Qualifications).ToArray()
            is [_, ..] names ? names : null;

    private int LevelOf(Lack lack) => problem.Policy.LevelOf(lack.Patient, lack.Need);

    /// <summary>The home of the patient who is nearest to the others.</summary>
    private Location Amid(Lack[] lacks)
    {
        Patient middle = lacks.Take(Sampled).MinBy(one => lacks.Sum(other => other.Visits
            * Math.Min(Limits.DayMinutes, map.Minutes(map.SiteOf(one.Patient), map.SiteOf(other.Patient)))))!.Patient;
        return problem.Shared(middle.Location, middle.Id);
    }
}
