using System.Globalization;
using Hhc.Planning.Generation;

namespace Hhc.Services.Tests;

/// <summary>
/// Districts along one street, where a unit is a minute and the center is at 0, so tours add up by hand.
/// </summary>
internal static class Street
{
    public static Problem Of(Operator[] operators, params Patient[] patients) => new()
    {
        Center = Location.OnPlane(0, 0),
        Operators = operators,
        Patients = patients,
        Travel = new EuclideanTravel(),
        Policy = new Policy { Objective = Objective.Travel },
    };

    /// <summary>"west" lives at -20 and "east" at 20; each has one patient, 5 minutes further out.</summary>
    public static Problem TwoEnds() => Of([Nurse("west", -20), Nurse("east", 20)], At("w", -25), At("e", 25));

    /// <summary>One operator, one day of 100 minutes, and a patient who takes 20 + 45 of them.</summary>
    public static Problem OneShortDay() =>
        Of([Nurse("only", 0, capacity: 100)], At("first", 10)) with { Days = [Weekday.Mon] };

    public static Problem Town(int patients, int seed = 1) =>
        WeekGenerator.Generate(new WeekRecipe { Patients = patients, Seed = seed });

    public static Operator Nurse(string id, double home, double capacity = 400) =>
        new() { Id = id, Capacity = capacity, Home = Location.OnPlane(home, 0) };

    public static Patient At(string id, double x, int visits = 1, double minutes = 45) => new()
    {
        Id = id,
        Location = Location.OnPlane(x, 0),
        Needs = [new Need { Visits = visits, Minutes = minutes }],
    };

    /// <summary>Daily tours of one operator to the same patients, as JSON Lines.</summary>
    public static string Tours(string op, string[] patients, double minutes, int count, int firstDay = 0) =>
        string.Join(
        '\n',
        Enumerable.Range(firstDay, count).Select(day => new JsonObject
        {
            ["id"] = $"{op}-{day}",
            ["operator"] = op,
            ["date"] = new DateOnly(2026, 1, 1).AddDays(day).ToString("O", CultureInfo.InvariantCulture),
            ["stops"] = new JsonArray([.. patients.Select(patient => new JsonObject { ["patient"] = patient })]),
            ["travelMinutes"] = minutes,
        }.ToJsonString()));
}
