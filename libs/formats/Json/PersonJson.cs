using Hhc.Planning;
using Hhc.Planning.Validation;

namespace Hhc.Formats.Json;

/// <summary>What patients and operators have in common when one is read alone, outside a problem.</summary>
internal static class PersonJson
{
    /// <summary>An id known from elsewhere, such as a route, may be left out, but not contradicted.</summary>
    public static string ReadId(JsonFields fields, string? known)
    {
        if (known is null)
        {
            return fields.Required("id").Text();
        }

        if (fields.Optional("id") is { } stated && stated.Text() != known)
        {
            stated.Fail($"Must be {Wording.Quote(known)}, as in the address, or be left out.");
        }

        return known;
    }

    public static void Check(JsonField root, Action<FaultList> rules, params (string Key, Location? At)[] places)
    {
        var faults = new FaultList();
        rules(faults);
        foreach ((string key, Location? location) in places.Where(place => place.At is not null))
        {
            TravelRules.CheckCoordinates(key, location!, faults);
        }

        root.Input.Fail(root, faults.Faults);
    }
}
