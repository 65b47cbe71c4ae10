using Hhc.Formats.Hhcrsp;
using Hhc.Formats.Json;
using Hhc.Planning;

namespace Hhc.Formats.Uhhc;

/// <summary>An instance's patients. A service is a need that asks for the qualification of that name.</summary>
internal sealed class UnifiedPatients(JsonField services, bool isDueAtEnd, double skipCost)
{
    private static readonly string[] Links = ["simultaneous", "sequential", "independent"];

    private readonly Services catalog = new(services);

    public static Window ReadSpan(JsonFields fields) =>
        new(fields.Required("start").Number(), fields.Required("end").Number());

    public Patient Read(JsonFields fields, Location location)
    {
        Window[] windows = fields.Required("time_windows").List(window => window.Object(ReadSpan));
        JsonField required = fields.Required("required_services");
        Need[] needs = required.List(one => Within(one.Object(catalog.ReadNeed), windows));
        JsonField? link = fields.Optional("synchronization");
        if (Services.ArePair(required, needs))
        {
            needs[1] = link?.Object(own => ReadLink(own, needs[1])) ?? needs[1];
        }

        string[] refused = fields.Optional("incompatible_caregivers")?.Texts() ?? [];
        return new Patient
        {
            Id = fields.Required("id").Text(),
            Location = location,
            Needs = needs,
            VisitsPerDay = needs is [_, { Link: null }] ? 2 : 1,
            Prefers = fields.Optional("preferred_caregivers")?.Texts().Except(refused).ToList() is [_, ..] wished
                ? wished
                : null,
            Refuses = refused.Length > 0 ? refused : null,
            SkipCost = fields.Optional("optional")?.Flag() == true ? skipCost : null,
        };
    }

    private static Need ReadLink(JsonFields fields, Need need)
    {
        int kind = fields.Required("type").Choice(Links);
        Window? gap = (kind == 1 ? fields.Required("distance") : fields.Optional("distance"))
            ?.Object(own => new Window(own.Required("min").Number(), own.Required("max").Number()));
        return kind == 2 ? need
            : kind == 0 && gap is null or (0, 0) ? need with { With = 0 }
            : need with { After = 0, Gap = gap };
    }

    /// <summary>Where a window is for the end of a service, it closes sooner for its start.</summary>
    private Need Within(Need need, Window[] windows)
    {
        Window[] starts = Array.ConvertAll(windows, window => isDueAtEnd && window.To >= window.From
            ? window with { To = Math.Max(window.From, window.To - need.Minutes) }
            : window);
        return starts is [var only] ? need with { Window = only } : need with { Windows = starts };
    }
}
