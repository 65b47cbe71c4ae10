using Hhc.Planning.Estimation.Geography;

namespace Hhc.Planning.Estimation.Simulation;

/// <summary>A simulated day just after a history ends, to judge estimates by.</summary>
/// <param name="Query">What an estimator is told.</param>
/// <param name="BeforeChance">The best that any estimator could say.</param>
/// <param name="Real">The minutes driven.</param>
internal sealed record FreshDay(TourQuery Query, double BeforeChance, double Real)
{
    /// <summary>Days on the same roads as the recipe's history. The problem must have someone who works.</summary>
    /// <param name="problem">The district.</param>
    /// <param name="recipe">Its history.</param>
    /// <param name="count">How many days.</param>
    /// <param name="ahead">They fall on this many dates after the history; with none, on its last.</param>
    public static FreshDay[] Draw(Problem problem, HistoryRecipe recipe, int count, int ahead = 0)
    {
        var roads = new SimulatedRoads(problem, recipe);
        var random = new Random(recipe.Seed + 1_000_003);
        (string Id, Weekday Day)[] shifts =
            [.. problem.Operators.SelectMany(problem.WorkingDays, (op, day) => (op.Id, day))];
        return Array.ConvertAll(random.GetItems(shifts, count), shift =>
        {
            Call[] calls = HistoryGenerator.Draw(roads.Atlas, recipe, random);
            int daysAgo = ahead == 0 ? 0 : -1 - random.Next(ahead);
            double minutes = roads.Minutes(shift.Id, shift.Day, roads.Order(shift.Id, calls), daysAgo);
            random.Shuffle(calls);
            VisitedStop[] stops = [.. calls.Select(call => new VisitedStop { Patient = call.Spot.Owner })];
            return new FreshDay(new TourQuery(shift.Id, shift.Day, stops), minutes, minutes * roads.Luck(random));
        });
    }
}
