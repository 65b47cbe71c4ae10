using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;
using Hhc.Formats.Json;
using Hhc.Planning;
using Hhc.Planning.Validation;

namespace Hhc.Formats.Hhcrsp;

/// <summary>
/// An instance of the public Home Healthcare Routing and Scheduling Problem, as an ordinary problem of one day.
/// A service is a need that asks for the qualification of that name, and the objective is three times its cost.
/// </summary>
internal static partial class InstanceJson
{
    /// <summary>The format has no capacity, so this only gives utilization a scale.</summary>
    private const double WholeDay = 24 * 60;

    private static readonly (string Ours, string Theirs)[] Keys =
    [
        ("operators", "caregivers"),
        ("qualifications", "abilities"),
        ("travel.minutes", "distances"),
        ("center", "central_offices[0]"),
        (".minutes", ".duration"),
        ("needs", "required_caregivers"),
    ];

    /// <exception cref="InvalidInputException">With every fault found.</exception>
    public static Problem Read(ReadOnlyMemory<byte> bytes) => JsonInput.Read(bytes, root =>
    {
        Problem problem = root.OpenObject(Read);
        root.Input.Fail(root, ProblemValidator.Validate(problem).Select(fault => fault with { Path = Theirs(fault) }));
        return problem;
    });

    /// <summary>A place's name is its row: the office's first, then the patients' in order.</summary>
    public static int RowOf(Location location) => int.Parse(location.Place!, CultureInfo.InvariantCulture);

    private static Problem Read(JsonFields fields)
    {
        if (fields.Optional("format") is { RawText: ProblemJson.Format } format)
        {
            throw format.Input.Abandon(format.Offset, "format", "This is Hhc's own format. Leave --from out.");
        }

        // Only the instances drawn from real roads name an area, and they give a longitude, then a latitude.
        bool onGlobe = fields.Optional("area") is not null;
        var patients = new PatientReader(fields.Required("services"));
        int row = 0;
        Location Locate(JsonFields owner) =>
            ReadLocation(owner.Optional("location"), onGlobe) with { Place = $"{row++}" };

        JsonField offices = fields.Required("central_offices");
        Location[] centers = offices.List(office => office.OpenObject(Locate));
        if (centers.Length != 1)
        {
            offices.Fail($"Must hold one office, where every route starts and ends, but holds {centers.Length}.");
        }

        row = 1;
        return new Problem
        {
            Name = fields.Optional("name")?.Text(),
            Days = [Weekday.Mon],
            Center = centers.FirstOrDefault() ?? new Location { Place = "0" },
            Operators = fields.Required("caregivers").List(ReadCaregiver, Limits.Operators, "caregiver"),
            Patients = fields.Required("patients")
                .List(one => one.Object(own => patients.Read(own, Locate(own))), Limits.MatrixPlaces - 1, "patient"),
            Travel = new MatrixTravel
            {
                Places = [.. Enumerable.Range(0, row).Select(place => $"{place}")],
                Minutes = fields.Required("distances").List(TravelJson.ReadRow, Limits.MatrixPlaces, "row"),
            },
            Policy = new Policy
            {
                Objective = Objective.Travel,
                Capacity = CapacityPolicy.None,
                Continuity = Continuity.None,
                Windows = WindowPolicy.Soft,
                Costs = new Costs { Lateness = 1, MaxLateness = 1 },
            },
        };
    }

    private static Operator ReadCaregiver(JsonField field) => field.Object(fields => new Operator
    {
        Id = fields.Required("id").Text(),
        Qualifications = fields.Required("abilities").Texts(),
        Capacity = WholeDay,
        Shift = new Window(0, double.PositiveInfinity),
    });

    public static Location ReadLocation(JsonField? field, bool onGlobe)
    {
        if (field is { Kind: JsonTokenType.StartArray, Children: [var x, var y] })
        {
            return onGlobe && Math.Abs(x.Number()) <= 180 && Math.Abs(y.Number()) <= 90
                ? Location.At(y.Number(), x.Number())
                : Location.OnPlane(x.Number(), y.Number());
        }

        field?.Fail("Must be a list of two numbers, such as [8, 28].");
        return new Location();
    }

    /// <summary>Where a fault of the problem stands in the instance.</summary>
    private static string Theirs(Fault fault)
    {
        Match shared = KeyOfNeed().Match(fault.Path);
        string patient = fault.Path[..shared.Index];
        return shared.Groups[2].Value switch
        {
            "window" => $"{patient}time_window",
            "gap" => $"{patient}synchronization.distance",
            "qualifications" => $"{patient}required_caregivers{shared.Groups[1]}.service",
            _ => Keys.Aggregate(
                fault.Path, (path, key) => path.Replace(key.Ours, key.Theirs, StringComparison.Ordinal)),
        };
    }

    [GeneratedRegex(@"needs(\[\d+\])\.(window|gap|qualifications)")]
    private static partial Regex KeyOfNeed();
}
