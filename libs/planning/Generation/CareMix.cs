namespace Hhc.Planning.Generation;

/// <summary>The kinds of care that a synthetic agency gives, and how common each is.</summary>
internal static class CareMix
{
    /// <summary>One operator serves a patient, and a full-timer works five days.</summary>
    public const int MostVisits = 5;

    private const double SecondNeedShare = 0.25;
    private const double FlexibleShare = 0.6;

    private static readonly Window Early = new(7.5 * 60, 10 * 60);
    private static readonly Window Morning = new(8 * 60, 11.5 * 60);
    private static readonly Window Midday = new(11 * 60, 14 * 60);

    private static readonly Care[] Kinds =
    [
        new("personal care", Share: 24, Skill: 1, Visits: [2, 3, 3, 5], Minutes: [30, 45, 45, 60], Morning, 0.5),
        new("check-up", Share: 16, Skill: 1, Visits: [1], Minutes: [20, 30]),
        new("exercises", Share: 12, Skill: 1, Visits: [1, 2, 2], Minutes: [45]),
        new("help with meals", Share: 6, Skill: 1, Visits: [2, 3], Minutes: [30], Midday, 1),
        new("wound care", Share: 20, Skill: 2, Visits: [2, 2, 3], Minutes: [30, 30, 45]),
        new("injections", Share: 7, Skill: 2, Visits: [3, 5], Minutes: [15], Early, 0.7),
        new("blood sample", Share: 8, Skill: 2, Visits: [1], Minutes: [15], Early, 1),
        new("palliative care", Share: 7, Skill: 3, Visits: [2, 3], Minutes: [60]),
    ];

    /// <summary>One patient's needs, and the name of the main one.</summary>
    public static (IReadOnlyList<Need> Needs, string Name) Draw(IReadOnlyList<Weekday> days, Random random)
    {
        int room = Math.Min(MostVisits, days.Count);
        Care main = random.Weighted(Kinds, care => care.Share);
        Need first = main.Draw(room, random);
        Care other = random.Weighted(Kinds, care => care.Share);
        if (first.Visits < room && other != main && random.Happens(SecondNeedShare))
        {
            return ([first, other.Draw(1, random)], main.Name);
        }

        // Some who are seen once a week can only be seen on certain days.
        if (first.Visits == 1 && room > 2 && random.Happens(0.2))
        {
            int day = random.Next(room - 2);
            first = first with { Days = [days[day], days[day + 2]] };
        }

        return ([first], main.Name);
    }

    private sealed record Care(
        string Name, double Share, int Skill, int[] Visits, int[] Minutes, Window? Hours = null, double TimedShare = 0)
    {
        public Need Draw(int mostVisits, Random random)
        {
            int visits = Math.Min(mostVisits, random.OneOf<int>(Visits));

            // Evenly spread weeks crowd Monday and Friday, so agencies let most visits fall a day closer together.
            bool flexible = visits is 2 or 3 && mostVisits == MostVisits && random.Happens(FlexibleShare);
            return new Need
            {
                Skill = Skill,
                Visits = visits,
                Minutes = random.OneOf<int>(Minutes),
                Window = random.Happens(TimedShare) ? Hours : null,
                MinGapDays = flexible ? (7 / visits) - 1 : null,
            };
        }
    }
}
