using Hhc.Formats.Json;
using Hhc.Planning;
using Hhc.Planning.Validation;
using static Hhc.Planning.Validation.Wording;

namespace Hhc.Formats.Hhcrsp;

/// <summary>
/// An instance's patients. A key unknown here is a fault, since later versions of the format add rules that way.
/// </summary>
internal sealed class PatientReader
{
    private static readonly string[] Links = ["simultaneous", "sequential"];

    private readonly Dictionary<string, double> usualMinutes = [];

    public PatientReader(JsonField services) => services.List(service => service.OpenObject(ReadService));

    public Patient Read(JsonFields fields, Location location)
    {
        string id = fields.Required("id").Text();
        Window? window = Clean(fields.Required("time_window").Window());
        JsonField required = fields.Required("required_caregivers");
        Need[] needs = required.List(one => one.Object(ReadNeed) with { Window = window });
        if (needs is [var first, var second])
        {
            needs[1] = fields.Required("synchronization").Object(link => ReadLink(link, second));
            if (first.Qualifications![0] is { Length: > 0 } service && service == second.Qualifications![0])
            {
                required.Fail($"Names {Quote(service)} twice, and a solution could not tell the two apart.");
            }
        }
        else
        {
            // One service has nothing to keep in step with.
            fields.Optional("synchronization");
            if (needs.Length != 1)
            {
                required.Fail($"Must hold one service or two, but holds {needs.Length}.");
            }
        }

        return new Patient { Id = id, Location = location, Needs = needs };
    }

    /// <summary>Some published times are a hair off a whole minute, as 62.999999999999986 is.</summary>
    private static Window? Clean(Window? window) =>
        window is var (from, to) ? new Window(Math.Round(from, 6), Math.Round(to, 6)) : null;

    private static Need ReadLink(JsonFields fields, Need need)
    {
        int kind = fields.Required("type").Choice(Links);
        JsonField? distance = kind == 1 ? fields.Required("distance") : fields.Optional("distance");
        Window? gap = distance is null ? null : Clean(NeedJson.ReadGap(distance));
        if (kind == 0 && gap is not (null or (0, 0)))
        {
            distance!.Fail("Simultaneous services start together. Leave it out, or make the type \"sequential\".");
        }

        return kind == 1 ? need with { After = 0, Gap = gap } : need with { With = 0 };
    }

    private bool ReadService(JsonFields fields)
    {
        JsonField id = fields.Required("id");
        bool isNew = usualMinutes.TryAdd(id.Text(), fields.Required("default_duration").Number());
        if (!isNew)
        {
            id.Fail($"The id {Quote(id.Text())} is repeated. Give each service its own.");
        }

        return isNew;
    }

    private Need ReadNeed(JsonFields fields)
    {
        JsonField field = fields.Required("service");
        string service = field.Text();
        if (!usualMinutes.TryGetValue(service, out double usual))
        {
            field.Fail($"No service has the id {Quote(service)}.{Spelling.Hint(service, usualMinutes.Keys)}");
        }

        return new Need
        {
            Visits = 1,
            Minutes = fields.Optional("duration")?.Number() ?? usual,
            Qualifications = [service],
        };
    }
}
