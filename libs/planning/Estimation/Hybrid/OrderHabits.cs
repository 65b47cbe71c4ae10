using Hhc.Planning.Estimation.Geography;

namespace Hhc.Planning.Estimation.Hybrid;

/// <summary>
/// When in the day a patient is seen, whatever the map suggests. The numbers are stored in snapshots.
/// </summary>
internal enum Turn
{
    First = -1,
    Any = 0,
    Last = 1,
}

/// <summary>Finds who is nearly always seen first or last, by everyone or by one operator.</summary>
internal static class OrderHabits
{
    /// <summary>Stands for the operator in a habit that all of them share.</summary>
    public const int Everyone = -2;

    private const double Nearly = 0.8;
    private const int FewestDetours = 3;

    /// <param name="driven">Tours as they were driven.</param>
    /// <param name="shortest">The same tours in the map's best order.</param>
    /// <param name="roster">Their operators and places.</param>
    public static Dictionary<(int Operator, int Place), Turn> Find(
        IReadOnlyList<Observation> driven, IReadOnlyList<Observation> shortest, Roster roster)
    {
        Dictionary<Spot, int> numbers = [];
        int Number(Call call) =>
            numbers.TryGetValue(call.Spot, out int number) ? number : numbers[call.Spot] = roster.NumberOf(call.Spot);
        Day[] days =
        [
            .. shortest.Zip(driven).Where(pair => pair.First.Calls.Length > 1).Select(pair => new Day(
                roster.NumberOf(pair.First.Tour.Operator),
                [.. pair.Second.Calls.Select(Number)],
                Number(pair.First.Calls[0]),
                Number(pair.First.Calls[^1]))),
        ];

        Dictionary<(int, int), Turn> habits = [];
        foreach (Turn turn in (Turn[])[Turn.First, Turn.Last])
        {
            HashSet<(int Operator, int Place)> shared = Leaders(days, turn, personal: false, []);
            foreach ((int op, int place) in shared.Concat(Leaders(days, turn, personal: true, shared)))
            {
                if (!habits.ContainsKey((Everyone, place)))
                {
                    habits[(op, place)] = turn;
                }
            }
        }

        return habits;
    }

    /// <summary>
    /// Two such patients in a day cannot both come first, so one who follows only others of the kind still counts.
    /// Who is of the kind is found by starting generously and narrowing down. A patient next to the base comes first
    /// by the map too, so there must also be days on which the habit cost a detour.
    /// </summary>
    private static HashSet<(int, int)> Leaders(Day[] days, Turn turn, bool personal, HashSet<(int, int)> shared)
    {
        HashSet<(int, int)> leaders = [];
        foreach (double share in (double[])[0.4, 0.6, Nearly, Nearly])
        {
            Dictionary<(int, int), (int Visits, int Led, int Detours)> tallies = [];
            foreach (Day day in days)
            {
                bool leading = true;
                for (int i = 0; i < day.Places.Length; i++)
                {
                    int place = day.Places[turn == Turn.First ? i : ^(i + 1)];
                    (int, int) key = (personal ? day.Operator : Everyone, place);
                    (int visits, int led, int detours) = tallies.GetValueOrDefault(key);
                    bool detour = i == 0 && place != day.MapFirst && place != day.MapLast;
                    tallies[key] = (visits + 1, led + (leading ? 1 : 0), detours + (detour ? 1 : 0));
                    leading = leading && (leaders.Contains(key) || shared.Contains((Everyone, place)));
                }
            }

            leaders =
            [
                .. tallies.Where(t => t.Value.Detours >= FewestDetours && t.Value.Led >= share * t.Value.Visits)
                    .Select(t => t.Key),
            ];
            if (leaders.Count == 0)
            {
                break;
            }
        }

        return leaders;
    }

    private sealed record Day(int Operator, int[] Places, int MapFirst, int MapLast);
}
