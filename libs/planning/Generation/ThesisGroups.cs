using Hhc.Planning.Patterns;

namespace Hhc.Planning.Generation;

/// <summary>
/// Synthetic weeks in the shapes of the thesis's groups: its seven towns (table III.1), and its numbers of patients,
/// visits and operators (III.2, IV.1). The addresses are drawn here, as its own are private.
/// </summary>
internal static class ThesisGroups
{
    private const int MostVisits = 4;

    /// <summary>The deviation of addresses around their town.</summary>
    private const double Spread = 0.5;

    /// <summary>Group C's legs are whole minutes, and its travel is about this many times that of group B.</summary>
    private const double MinutesPerUnitInC = 2.5;

    private static readonly (double X, double Y, double Share)[] Towns =
    [
        (49.21, 42.32, 0.1544), (51.63, 40.01, 0.1611), (48.16, 36.92, 0.1544), (46.14, 38.02, 0.2819),
        (41.90, 39.05, 0.0604), (42.60, 38.79, 0.1007), (44.36, 39.75, 0.0872),
    ];

    private static readonly (int Patients, int Visits)[] B =
        [(51, 69), (51, 76), (48, 67), (50, 70), (44, 69), (53, 72), (52, 74), (52, 75), (56, 80), (49, 62)];

    private static readonly Shape[] Shapes =
    [
        .. Set("A.1", [.. Enumerable.Repeat(480, 7)], 0, Enumerable.Repeat((56, 56, 0, 0), 4)),
        .. Set("A.2", [.. Enumerable.Repeat(480, 15)], 0, Enumerable.Repeat((150, 150, 0, 0), 4)),
        .. Set("B.1", [400, 350, 300, 300], 0, B.Select(size => (size.Patients, size.Visits, 0, 0))),
        .. Set("C.1", [400, 350], 2, B.Zip(
            [28, 28, 38, 28, 46, 23, 21, 26, 7, 36], (b, visits) => (b.Patients, b.Visits, 60 - b.Patients, visits))),
        .. Set("C.2", [400, 350, 300, 300], 3,
            [(84, 115, 16, 46), (82, 122, 18, 48), (86, 124, 14, 39), (88, 123, 12, 39), (80, 111, 20, 66)]),
        .. Set("C.3", [500, 500, 400, 400, 350, 350], 4,
            [(168, 199, 32, 104), (165, 253, 35, 96), (171, 246, 29, 92), (174, 253, 26, 71), (159, 226, 41, 132)]),
    ];

    /// <summary>The instances of a group or set, such as B or C.2, or the one named, such as A.1.3.</summary>
    public static string[] Named(string name) =>
    [
        .. Shapes.Select(shape => shape.Name)
            .Where(each => $"{each}.".StartsWith($"{name}.", StringComparison.OrdinalIgnoreCase)),
    ];

    public static Problem Make(string instance, int seed)
    {
        int index = Array.FindIndex(Shapes, each => each.Name == instance);
        Shape shape = Shapes[index];
        var random = new Random(unchecked((seed * 1009) + index));
        bool oneDay = instance[0] == 'A';
        IEnumerable<Need> needs = Needs(random, 1, shape.Care.Item1, shape.Care.Item2)
            .Concat(Needs(random, 2, shape.Care.Item3, shape.Care.Item4));
        IEnumerable<Operator> staff = shape.Capacities.Select(minutes => new Operator { Id = "", Capacity = minutes })
            .Concat(Enumerable.Repeat(new Operator { Id = "", Capacity = 300, Skill = 2 }, shape.Seniors));
        Patient With(Need need, int i) => new() { Id = $"p{i + 1}", Location = Address(random), Needs = [need] };
        var problem = new Problem
        {
            Name = $"synthetic {instance}",
            Days = Enum.GetValues<Weekday>()[..(oneDay ? 1 : 6)],
            Center = Location.OnPlane(Towns[3].X, Towns[3].Y),
            Operators = [.. staff.Select((op, i) => op with { Id = $"o{i + 1}" })],
            Patients = [.. needs.Select(With)],
            Travel =
                instance[0] == 'C' ? new EuclideanTravel { MinutesPerUnit = MinutesPerUnitInC, Round = true } : new(),
            Policy = instance[..3] switch
            {
                "A.1" => new Policy { Gamma = 1.0 / 100, Capacity = CapacityPolicy.None },
                "A.2" => new Policy { Gamma = 1.0 / 750, Capacity = CapacityPolicy.None },
                "B.1" => new Policy { Gamma = 0.0004 },
                _ => new Policy { Objective = Objective.Balance },
            },
        };
        return oneDay ? problem : problem with { Patterns = FlowPatterns.Find(problem) };
    }

    public static Location Address(Random random)
    {
        (double x, double y, _) = random.Weighted(Towns, town => town.Share);
        return Location.OnPlane(
            Math.Round(x + (Spread * random.Normal()), 3), Math.Round(y + (Spread * random.Normal()), 3));
    }

    private static IEnumerable<Shape> Set(
        string set, int[] capacities, int seniors, IEnumerable<(int, int, int, int)> care) =>
        care.Select((each, index) => new Shape($"{set}.{index + 1}", capacities, seniors, each));

    private static Need[] Needs(Random random, int skill, int patients, int visits)
    {
        int[] counts = [.. Enumerable.Repeat(1, patients)];
        while (counts.Sum() < visits)
        {
            int patient = random.Next(patients);
            counts[patient] = Math.Min(MostVisits, counts[patient] + 1);
        }

        return [.. counts.Select(count => new Need { Skill = skill, Visits = count })];
    }

    /// <param name="Name">As in the thesis.</param>
    /// <param name="Capacities">Those of the operators of level 1.</param>
    /// <param name="Seniors">The operators of level 2.</param>
    /// <param name="Care">Patients and visits at level 1, then at level 2.</param>
    private sealed record Shape(string Name, int[] Capacities, int Seniors, (int, int, int, int) Care);
}
