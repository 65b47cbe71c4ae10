using System.Text.Json;
using Hhc.Planning.Validation;
using static Hhc.Planning.Validation.Wording;

namespace Hhc.Formats.Json;

/// <summary>
/// The members of one object. The keys that its reader asks for are the known ones, so a new field is added by
/// asking for it, and there is no list of keys to keep in step.
/// </summary>
internal sealed class JsonFields(JsonField owner)
{
    private readonly IReadOnlyList<JsonField> members = owner.Kind == JsonTokenType.StartObject ? owner.Children : [];
    private readonly List<string> known = [];
    private List<string>? missing;
    private int found;

    public JsonField Owner => owner;

    /// <summary>Lets unknown keys pass, unless one looks like a slip for a known key that is absent.</summary>
    public bool AllowsOtherKeys { get; set; }

    /// <summary>Null where the key is absent or its value is null.</summary>
    public JsonField? Optional(string key) => Find(key) is { IsNull: false } field ? field : null;

    /// <summary>Where the key is absent, that is a fault, and the result is a field that reads as a stand-in.</summary>
    public JsonField Required(string key)
    {
        if (Find(key) is { } field)
        {
            return field;
        }

        (missing ??= []).Add(key);
        return new JsonField(owner.Input, owner, key, owner.Offset, JsonTokenType.None);
    }

    /// <summary>Reports the keys that are repeated, unknown or missing.</summary>
    public void Close()
    {
        if (found < members.Count)
        {
            ReportStrays();
        }

        for (int i = 0; i < missing?.Count && owner.Kind == JsonTokenType.StartObject; i++)
        {
            owner.Input.Fail(owner.Offset, FaultList.Join(owner.Path, missing[i]), "Is required, but missing.");
        }
    }

    private static bool IsShortOrLongFor(string key, string candidate) =>
        Math.Min(key.Length, candidate.Length) >= 3
        && (key.StartsWith(candidate, StringComparison.OrdinalIgnoreCase)
            || candidate.StartsWith(key, StringComparison.OrdinalIgnoreCase));

    private static string? UsualWordFor(string key) => key.ToLowerInvariant() switch
    {
        "lng" => "lon",
        "duration" or "length" => "minutes",
        "level" => "skill",
        "frequency" => "visits",
        "timewindow" => "window",
        "abilities" or "certificates" => "qualifications",
        "preferred" => "prefers",
        "excluded" or "avoids" => "refuses",
        "lunch" or "pause" => "break",
        "external" => "visitCost",
        "timesperday" or "perday" => "visitsPerDay",
        "startdate" or "from" or "begins" => "starts",
        "enddate" or "to" or "until" => "ends",
        "weeklyhours" or "hoursperweek" => "weeklyCapacity",
        "telephone" or "tel" or "mobile" => "phone",
        "depot" => "center",
        "nurses" or "carers" or "caregivers" or "staff" => "operators",
        _ => null,
    };

    private JsonField? Find(string key)
    {
        bool isNew = !known.Contains(key);
        if (isNew)
        {
            known.Add(key);
        }

        for (int i = 0; i < members.Count; i++)
        {
            if (members[i].Key == key)
            {
                found += isNew ? 1 : 0;
                return members[i];
            }
        }

        return null;
    }

    private void ReportStrays()
    {
        List<string> absent = known.FindAll(key => members.All(member => member.Key != key));
        HashSet<string> seen = [];
        foreach (JsonField member in members)
        {
            string key = member.Key!;
            if (known.Contains(key))
            {
                if (!seen.Add(key))
                {
                    member.Fail($"The key {Quote(key)} is repeated in this object. Keep one of them.");
                }
            }
            else if (Meant(key, absent) is { } meant)
            {
                member.Fail($"Unknown key {Quote(key)}. Did you mean {Quote(meant)}?");
                owner.Input.Settle(FaultList.Join(owner.Path, meant));
            }
            else if (!AllowsOtherKeys)
            {
                member.Fail($"Unknown key {Quote(key)}. The keys here are {string.Join(", ", known)}.");
            }
        }
    }

    private string? Meant(string key, List<string> absent) => Spelling.Nearest(key, absent) ?? (AllowsOtherKeys
        ? null
        : absent.Find(candidate => IsShortOrLongFor(key, candidate) || UsualWordFor(key) == candidate));
}
