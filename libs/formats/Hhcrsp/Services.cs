using Hhc.Formats.Json;
using Hhc.Planning;
using Hhc.Planning.Validation;
using static Hhc.Planning.Validation.Wording;

namespace Hhc.Formats.Hhcrsp;

/// <summary>The services of an instance of either benchmark, and the needs that ask for them.</summary>
internal sealed class Services
{
    private readonly Dictionary<string, double> usualMinutes = [];

    public Services(JsonField services) => services.List(service => service.OpenObject(ReadService));

    /// <summary>Whether a patient has two services. Any other number but one is a fault, and so is one twice.</summary>
    public static bool ArePair(JsonField required, Need[] needs)
    {
        if (needs.Length is not (1 or 2))
        {
            required.Fail($"Must hold one service or two, but holds {needs.Length}.");
        }
        else if (needs is [{ Qualifications: [{ Length: > 0 } service] }, var second]
            && service == second.Qualifications![0])
        {
            required.Fail($"Names {Quote(service)} twice, and a solution could not tell the two apart.");
        }

        return needs.Length == 2;
    }

    public Need ReadNeed(JsonFields fields)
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
}
