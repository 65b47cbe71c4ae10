using Hhc.Formats.Json;
using Hhc.Planning;

namespace Hhc.Formats.Hhcrsp;

/// <summary>
/// An instance's patients. A key unknown here is a fault, since later versions of the format add rules that way.
/// </summary>
internal sealed class PatientReader(JsonField services)
{
    private static readonly string[] Links = ["simultaneous", "sequential"];

    private readonly Services catalog = new(services);

    public Patient Read(JsonFields fields, Location location)
    {
        string id = fields.Required("id").Text();
        Window? window = Clean(fields.Required("time_window").Window());
        JsonField required = fields.Required("required_caregivers");
        Need[] needs = required.List(one => one.Object(catalog.ReadNeed) with { Window = window });
        if (Services.ArePair(required, needs))
        {
            needs[1] = fields.Required("synchronization").Object(link => ReadLink(link, needs[1]));
        }
        else
        {
            // One service has nothing to keep in step with.
            fields.Optional("synchronization");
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
}
