using Hhc.Formats.Json;
using Hhc.Planning;
using Hhc.Planning.Validation;
using static Hhc.Planning.Validation.Wording;

namespace Hhc.Formats.Uhhc;

/// <summary>
/// An instance of the public unified home care benchmark, as an ordinary problem of one day. Its weights become costs,
/// each over the weight of travel. A key unknown here is a fault, since the format adds rules that way.
/// </summary>
internal sealed class UnifiedInstance
{
    private const double WholeDay = 24 * 60;

    private static readonly string[] Dues = ["at_service_start", "at_service_end"];

    private readonly Dictionary<string, Location> bases = [];
    private readonly UnifiedWeights weights;
    private readonly bool isDueAtEnd;
    private readonly Break? lunch;
    private readonly int rows;

    private UnifiedInstance(JsonFields fields, int rows)
    {
        this.rows = rows;
        (weights, isDueAtEnd) = fields.Required("metadata").OpenObject(metadata => (
            metadata.Required("cost_components").Object(UnifiedWeights.Read),
            metadata.Optional("time_window_met")?.Choice(Dues) == 1));
        lunch = fields.Optional("lunch_breaks")?.Object(ReadLunch);
        fields.Required("terminal_points").List(point => point.OpenObject(ReadBase));
    }

    /// <exception cref="InvalidInputException">With every fault found.</exception>
    public static Problem Read(ReadOnlyMemory<byte> bytes) => JsonInput.Read(bytes, root =>
    {
        Problem problem = root.OpenObject(Read);
        root.Input.Fail(
            root, ProblemValidator.Validate(problem).Select(fault => fault with { Path = Theirs(fault.Path) }));
        return problem;
    });

    private static Problem Read(JsonFields fields)
    {
        if (fields.Optional("format") is { RawText: ProblemJson.Format } format)
        {
            throw format.Input.Abandon(format.Offset, "format", "This is Hhc's own format. Leave --from out.");
        }

        // A plan states its times to two decimals, so a finer leg is rounded up to one that those can keep.
        double[][] legs = [.. fields.Required("distances").List(TravelJson.ReadRow, Limits.MatrixPlaces, "row")
            .Select(row => Array.ConvertAll(row, leg => Math.Ceiling((leg * 100) - 1e-6) / 100))];
        var instance = new UnifiedInstance(fields, legs.Length);
        var patients = new UnifiedPatients(fields.Required("services"), instance.isDueAtEnd, instance.weights.Optional);
        return new Problem
        {
            Name = fields.Optional("name")?.Text(),
            Days = [Weekday.Mon],
            Center = instance.bases.Values.FirstOrDefault() ?? new Location { Place = "0" },
            Operators = fields.Required("caregivers")
                .List(one => one.Object(instance.ReadCaregiver), Limits.Operators, "caregiver"),
            Patients = fields.Required("patients")
                .List(
                    one => one.Object(own => patients.Read(own, instance.Locate(own))), Limits.MatrixPlaces, "patient"),
            Travel = new MatrixTravel { Places = [.. legs.Select((_, row) => $"{row}")], Minutes = legs },
            Policy = new Policy
            {
                Objective = Objective.Travel,
                Capacity = CapacityPolicy.None,
                Continuity = Continuity.None,
                Windows = WindowPolicy.Soft,
                Costs = instance.weights.Costs,
            },
        };
    }

    /// <summary>Where a fault of the problem stands in the instance.</summary>
    private static string Theirs(string path) => path.Split('.') switch
    {
        ["travel", ..] => path.Replace("travel.minutes", "distances", StringComparison.Ordinal),
        ["policy", ..] => "metadata.cost_components",
        [var owner, var key, ..] =>
            owner.Replace("operators", "caregivers", StringComparison.Ordinal) + key.Split('[')[0] switch
            {
                "id" => ".id",
                "shift" => ".working_shift",
                "qualifications" => ".abilities",
                "prefers" => ".preferred_caregivers",
                "refuses" => ".incompatible_caregivers",
                "needs" when path.Contains("window", StringComparison.Ordinal) => ".time_windows",
                "needs" => path.Contains("gap", StringComparison.Ordinal) ? ".synchronization" : ".required_services",
                _ => "",
            },
        _ => path.Replace("operators", "caregivers", StringComparison.Ordinal),
    };

    private Break ReadLunch(JsonFields fields)
    {
        double minutes = fields.Required("min_duration").Number();
        (double start, double end) = (fields.Required("start").Number(), fields.Required("end").Number());
        return new Break { Minutes = minutes, Window = new Window(start, isDueAtEnd ? end - minutes : end) };
    }

    private bool ReadBase(JsonFields fields)
    {
        JsonField id = fields.Required("id");
        bool isNew = bases.TryAdd(id.Text(), Locate(fields));
        if (!isNew)
        {
            id.Fail($"The id {Quote(id.Text())} is repeated. Give each terminal point its own.");
        }

        return isNew;
    }

    private Location Locate(JsonFields owner)
    {
        JsonField index = owner.Required("distance_matrix_index");
        if (index.Integer() < 0 || index.Integer() >= rows)
        {
            index.Fail($"Must be a row of \"distances\", from 0 to {rows - 1}.");
        }

        return Hhcrsp.InstanceJson.ReadLocation(
            owner.Optional("location"), onGlobe: true) with
        { Place = $"{index.Integer()}" };
    }

    private Location? BaseOf(JsonField? field)
    {
        if (field is not null && !bases.ContainsKey(field.Text()))
        {
            field.Fail($"No terminal point has the id {Quote(field.Text())}.{Spelling.Hint(field.Text(), bases.Keys)}");
        }

        return field is null ? null : bases.GetValueOrDefault(field.Text());
    }

    private Operator ReadCaregiver(JsonFields fields)
    {
        Window shift = fields.Optional("working_shift")?.Object(UnifiedPatients.ReadSpan) ?? new Window(
            0, double.PositiveInfinity);
        JsonField? lunches = fields.Optional("lunch_break");
        if (lunches?.Flag() == true && lunch is null)
        {
            lunches.Fail("Asks for a lunch break, but the instance has no \"lunch_breaks\" to say when.");
        }

        // Lunch is taken within the shift, so one that begins after its hours can have none.
        (Location? home, Location? end) =
            (BaseOf(fields.Required("departing_point")), BaseOf(fields.Optional("arrival_point")));
        return new Operator
        {
            Id = fields.Required("id").Text(),
            Qualifications = fields.Required("abilities").Texts(),
            Capacity = double.IsFinite(shift.To) && shift.To > shift.From ? shift.To - shift.From : WholeDay,
            Shift = shift,
            LateReturn = double.IsFinite(shift.To) ? WholeDay : 0,
            Home = home,
            End = end == home ? null : end,
            Break = lunches?.Flag() == true && lunch is not null && shift.From <= lunch.Window.To
                ? lunch with { Window = lunch.Window with { From = Math.Max(lunch.Window.From, shift.From) } }
                : null,
        };
    }
}
