using Hhc.Planning.Estimation.Geography;

namespace Hhc.Planning.Estimation.Simulation;

/// <summary>
/// Makes a synthetic history for a problem: random days of its patients, driven on <see cref="SimulatedRoads"/>.
/// </summary>
internal static class HistoryGenerator
{
    /// <summary>
    /// A day's patients are the nearest to one of them among up to this many times as many, drawn at random.
    /// </summary>
    private const int MostChoice = 10;

    /// <summary>Oldest first. The same problem and recipe give the same tours.</summary>
    public static IEnumerable<CompletedTour> Generate(Problem problem, HistoryRecipe recipe)
    {
        var roads = new SimulatedRoads(problem, recipe);
        var random = new Random(~recipe.Seed);
        Dictionary<Spot, VisitedStop> stops = problem.Patients.Zip(roads.Atlas.Patients).ToDictionary(
            pair => pair.Second.Spot,
            pair => new VisitedStop { Patient = pair.First.Id, Location = pair.First.Location });
        IEnumerable<(string Id, DateOnly Date)> days = problem.Operators
            .Where(_ => stops.Count > 0)
            .SelectMany(op => Dates([.. problem.WorkingDays(op)], recipe).Select(date => (op.Id, date)));
        foreach ((string op, DateOnly date) in days.OrderBy(day => day.Date))
        {
            Call[] order = roads.Order(op, Draw(roads.Atlas, recipe, random));
            int daysAgo = recipe.LastDay.DayNumber - date.DayNumber;
            double minutes = roads.Minutes(op, TourQuery.WeekdayOf(date)!.Value, order, daysAgo) * roads.Luck(random);
            yield return new CompletedTour
            {
                Id = FormattableString.Invariant($"{op}-{date:O}"),
                Operator = op,
                Date = date,
                Stops = [.. order.Select(call => stops[call.Spot])],
                TravelMinutes = Math.Round(roads.Recorded(minutes, random), 2),
            };
        }
    }

    /// <summary>One day's calls, in no order. Without habits they lie anywhere, as in the thesis.</summary>
    public static Call[] Draw(Atlas atlas, HistoryRecipe recipe, Random random)
    {
        int size = random.Next(recipe.FewestStops, recipe.MostStops + 1);
        int choice = Math.Min(atlas.Patients.Count, size * (recipe.Habits ? random.Next(1, MostChoice + 1) : 1));
        HashSet<int> drawn = [];
        while (drawn.Count < choice)
        {
            drawn.Add(random.Next(atlas.Patients.Count));
        }

        Spot anchor = atlas.Patients[drawn.First()].Spot;
        return [.. drawn.Select(i => atlas.Patients[i]).OrderBy(call => atlas.Minutes(anchor, call.Spot)).Take(size)];
    }

    private static IEnumerable<DateOnly> Dates(Weekday[] worked, HistoryRecipe recipe) =>
        Enumerable.Range(0, worked.Length == 0 ? 0 : recipe.LastDay.DayNumber)
            .Select(back => recipe.LastDay.AddDays(-back))
            .Where(date => worked.Contains(TourQuery.WeekdayOf(date)!.Value))
            .Take(recipe.Days);
}
