using System.Globalization;

namespace Hhc.Planning.Generation;

/// <summary>Makes synthetic weeks with the texture of a real agency's. Nobody in them has a person's name.</summary>
internal static class WeekGenerator
{
    private const double SharedAddressShare = 0.05;

    public static Problem Generate(WeekRecipe recipe)
    {
        var random = new Random(recipe.Seed);
        var land = new Countryside(recipe, random);
        Weekday[] days = Enum.GetValues<Weekday>()[..recipe.Days];
        List<Patient> patients = new(recipe.Patients);
        (Location Location, string Area) address = land.Address();
        for (int number = 1; number <= recipe.Patients; number++)
        {
            // Couples and sheltered flats put some patients behind one door.
            address = random.Happens(SharedAddressShare) ? address : land.Address();
            (IReadOnlyList<Need> needs, string care) = CareMix.Draw(days, random);
            var patient =
                new Patient { Id = Id('p', number, recipe.Patients), Location = address.Location, Needs = needs };
            (patient, care) = recipe.Rules ? ComplexCare.Give(patient, care, number, days) : (patient, care);
            patients.Add(patient with { Name = $"Patient {number} ({care}, {address.Area})" });
        }

        var week = new Problem
        {
            Name = $"Synthetic district of {recipe.Patients} patients",
            Days = days,
            Center = recipe.Center,
            Operators = Staffing.Hire(recipe.Operators, patients, days, land, random),
            Patients = patients,
            Travel = new HaversineTravel { SpeedKmh = 35 },
        };
        week = recipe.Rules ? WorkingTerms.Agree(week, recipe.Operators is null, random) : week;
        return recipe.Weeks is { } weeks ? OnDates(week, recipe.Starts, weeks, random) : week;
    }

    /// <summary>Padded so that ids sort as their numbers do.</summary>
    public static string Id(char prefix, int number, int last) => prefix + number
        .ToString(CultureInfo.InvariantCulture)
        .PadLeft(last.ToString(CultureInfo.InvariantCulture).Length, '0');

    private static Problem OnDates(Problem week, DateOnly starts, int weeks, Random random)
    {
        var horizon = new Horizon { Starts = starts, Ends = starts.AddDays((7 * weeks) - 1) };
        Problem dated = week with { Horizon = horizon };
        var care = new DatedCare(horizon, week.Days, random);
        return dated with
        {
            Operators = [.. week.Operators.Select((op, index) => Rostering.Roster(op, index, dated))],
            Patients = [.. week.Patients.Select(care.Give)],
            Absences = [.. Rostering.Leave(week.Operators, horizon, random), .. care.Absences],
        };
    }
}
