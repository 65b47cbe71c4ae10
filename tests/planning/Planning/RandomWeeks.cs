using Hhc.Planning.Travel;

namespace Hhc.Planning.Tests.Planning;

/// <summary>Seeded problems that mix every rule, with awkward values on purpose.</summary>
internal static class RandomWeeks
{
    public static Problem Make(int seed, int patients, int operators, int mostDays = 7)
    {
        var random = new Random(seed);
        Weekday[] days = [.. Enum.GetValues<Weekday>().OrderBy(_ => random.Next()).Take(random.Next(1, mostDays + 1))];
        Operator[] staff = [.. Enumerable.Range(1, operators).Select(number => Operator(random, number, days))];
        Patient[] people = [.. Enumerable.Range(1, patients).Select(number => Patient(random, number, days, staff))];
        return new Problem
        {
            Days = days,
            Center = Somewhere(random),
            Operators = staff,
            Patients = people,
            Patterns = random.Next(5) > 0 ? null : [.. Enumerable.Range(0, 30).Select(_ => Row(random, days.Length))],
            Travel = random.Next(3) switch
            {
                0 => new HaversineTravel { Round = random.Next(2) == 0 },
                1 => new EuclideanTravel { MinutesPerUnit = 1.7, Round = random.Next(2) == 0 },
                _ => Matrix(random, ["center", .. staff.Select(op => op.Id), .. people.Select(patient => patient.Id)]),
            },
            Policy = new Policy
            {
                Objective = (Objective)random.Next(3),
                Skills = random.Next(4) == 0 ? SkillPolicy.Independent : SkillPolicy.Hierarchical,
                Capacity = random.Next(5) == 0 ? CapacityPolicy.None : CapacityPolicy.Hard,
            },
        };
    }

    /// <summary>Some are faster than the map and some slower.</summary>
    public static TravelCorrection Correction(int seed, Problem problem)
    {
        var random = new Random(seed);
        return new TravelCorrection(
            problem.Operators.ToDictionary(op => op.Id, _ => new OperatorCorrection(
                [.. Enumerable.Range(0, 7).Select(_ => Factor())], Factor(), 0.2 * random.NextDouble())),
            problem.Patients.Where(_ => random.Next(5) > 0).ToDictionary(patient => patient.Id, patient =>
                new PatientCorrection(
                    Factor(), [.. patient.Needs.Select(_ => 6 * random.NextDouble())], random.Next(3))));

        double Factor() => 0.7 + (0.8 * random.NextDouble());
    }

    private static Operator Operator(Random random, int number, Weekday[] days) => new()
    {
        Id = $"o{number}",
        Skill = random.Next(1, 3),
        Capacity = random.Next(120, 420),
        Days = random.Next(3) > 0 ? null : [.. days.Where(_ => random.Next(4) > 0)],
        Shift = random.Next(2) > 0 ? null : new Window(random.Next(420, 540), random.Next(720, 1020)),
        Home = random.Next(2) > 0 ? null : Somewhere(random),
    };

    private static Patient Patient(Random random, int number, Weekday[] days, Operator[] staff) => new()
    {
        Id = $"p{number}",
        Location = Somewhere(random),
        Needs = [.. Enumerable.Range(0, random.Next(5) == 0 ? 2 : 1).Select(_ => Need(random, days))],
        Operator = random.Next(10) > 0 ? null : staff[random.Next(staff.Length)].Id,
    };

    private static Need Need(Random random, Weekday[] days)
    {
        int opens = random.Next(480, 780);
        return new Need
        {
            Visits = random.Next(1, Math.Min(3, days.Length) + 1),
            Skill = random.Next(4) == 0 ? 2 : 1,
            Minutes = random.Next(100, 600) / 10.0,
            Days = random.Next(6) > 0 ? null : [days[0], .. days.Skip(1).Where(_ => random.Next(3) > 0)],
            Window = random.Next(3) > 0 ? null : new Window(opens, opens + random.Next(0, 180)),
        };
    }

    private static int[] Row(Random random, int days) =>
        [.. Enumerable.Range(0, days).Select(_ => random.Next(3) > 0 ? 0 : random.Next(4) > 0 ? 1 : 2)];

    private static Location Somewhere(Random random) => new()
    {
        Lat = 45 + (0.1 * random.NextDouble()),
        Lon = 9 + (0.1 * random.NextDouble()),
        X = 20 * random.NextDouble(),
        Y = 20 * random.NextDouble(),
    };

    /// <summary>Asymmetric, far from metric, and with legs missing.</summary>
    private static MatrixTravel Matrix(Random random, string[] places) => new()
    {
        Places = places,
        Minutes =
        [
            .. places.Select(from => places
                .Select(
                    to => from == to ? 0 : random.Next(12) == 0 ? double.PositiveInfinity : random.Next(10, 400) / 10.0)
                .ToArray()),
        ],
    };
}
