namespace Hhc.Planning.Generation;

/// <summary>Hires a synthetic team whose size and levels suit the patients.</summary>
internal static class Staffing
{
    private const double TravelMinutesPerVisit = 9;
    private const double MeanDailyCapacity = 375;
    private const double TargetUtilization = 0.8;

    private static readonly string[] Titles = ["Care aide", "Nurse", "Specialist nurse"];

    public static List<Operator> Hire(
        int? count, IReadOnlyList<Patient> patients, Weekday[] days, Countryside land, Random random)
    {
        double WorkFrom(int level) => patients.Where(patient => patient.HighestSkill >= level)
            .Sum(patient => patient.Needs.Sum(need => need.Visits * (need.Minutes + TravelMinutesPerVisit)));

        double work = WorkFrom(1);
        double weeklyWork = TargetUtilization * MeanDailyCapacity * Math.Min(days.Length, CareMix.MostVisits);
        int size = count ?? Math.Max(1, (int)Math.Ceiling(work / weeklyWork));
        List<Operator> team = [];
        for (int level = Titles.Length; level >= 1; level--)
        {
            // A level can do the work of those below it, so each share is rounded up, from the top.
            int soFar = level == 1 ? size : (int)Math.Ceiling(size * WorkFrom(level) / Math.Max(1, work));
            for (int rank = 0; team.Count < soFar; rank++)
            {
                var op = new Operator
                {
                    Id = WeekGenerator.Id('o', team.Count + 1, size),
                    Name = $"{Titles[level - 1]} {rank + 1}",
                    Skill = level,
                    Capacity = 420,
                    Days = FiveDays(days, rank),
                    Shift = random.OneOf(new Window(7.5 * 60, 15.5 * 60), new Window(8 * 60, 16.5 * 60)),
                    Home = random.Happens(0.45) ? land.Address().Location : null,
                };
                team.Add(team.Count % 3 == 2 && rank > 0 ? PartTime(op, days, random) : op);
            }
        }

        return team;
    }

    /// <summary>Every third of a level covers the weekend, and has weekdays off instead.</summary>
    private static Weekday[]? FiveDays(Weekday[] days, int rank)
    {
        int spare = days.Length - CareMix.MostVisits;
        int firstOff = rank % 3 == 1 ? rank / 3 % 4 : CareMix.MostVisits;
        return spare <= 0 ? null : [.. days[..firstOff], .. days[(firstOff + spare)..]];
    }

    private static Operator PartTime(Operator op, Weekday[] days, Random random)
    {
        if (days.Length < CareMix.MostVisits || random.Happens(0.5))
        {
            return op with { Capacity = 270, Shift = new Window(7.5 * 60, 12.5 * 60) };
        }

        Weekday[] alternate = [Weekday.Mon, Weekday.Wed, Weekday.Fri];
        Weekday[] paired = [Weekday.Mon, Weekday.Tue, Weekday.Thu, Weekday.Fri];
        return op with { Days = random.Happens(0.5) ? alternate : paired };
    }
}
