using Hhc.Services.Intake.Districts;
using Microsoft.Extensions.Primitives;
using Microsoft.Net.Http.Headers;

namespace Hhc.Services.Intake.Api;

/// <summary>Marks a route that honours If-Match and If-None-Match, and says whose tag they are held against.</summary>
/// <param name="Name">As a message names it.</param>
/// <param name="TagIn">Its tag in a district; null where it is not there.</param>
internal sealed record Conditional(string Name, Func<HttpContext, District, string?> TagIn)
{
    public static Conditional OnDistrict { get; } = new("district", (_, district) => EntityTags.OfDistrict(district));

    public static Conditional OnPatient { get; } =
        new("patient", (context, district) => EntityTags.Of(district.FindPatient(IdIn(context))));

    public static Conditional OnOperator { get; } =
        new("operator", (context, district) => EntityTags.Of(district.FindOperator(IdIn(context))));

    /// <summary>What it belongs to, whose tag If-Match may give instead.</summary>
    public Conditional? Owner { get; init; }

    public static string IdIn(HttpContext context) => context.PersonId((string)context.GetRouteValue("id")!);
}

/// <summary>A write's If-Match and If-None-Match, as in RFC 9110, section 13.</summary>
internal sealed record Precondition(HttpContext Context, Conditional Target)
{
    /// <summary>Acts as <c>If-None-Match: *</c>, whatever the request says.</summary>
    public bool MustBeNew { get; init; }

    /// <exception cref="InvalidOperationException">The route is not marked as <see cref="Conditional"/>.</exception>
    public static Precondition Of(HttpContext context) =>
        new(context, context.GetEndpoint()!.Metadata.GetRequiredMetadata<Conditional>());

    /// <summary>Refuses edits of a district that is not as the request expects.</summary>
    public void Require(District district, IReadOnlyList<Edit> edits)
    {
        IHeaderDictionary headers = Context.Request.Headers;
        if (headers.IfMatch.Count > 0)
        {
            RequireMatch(
                headers.IfMatch, Target.Name, Target.TagIn(Context, district), Target.Owner?.TagIn(Context, district));
        }

        if (MustBeNew || headers.IfNoneMatch.Count > 0)
        {
            RequireNoMatch(MustBeNew ? "*" : headers.IfNoneMatch, district, edits);
        }
    }

    /// <summary>Refuses an If-Match that has neither the tag that something has now, nor its owner's.</summary>
    public static void RequireMatch(StringValues header, string name, string? now, string? owners = null)
    {
        IList<EntityTagHeaderValue> asked = Parse(header, HeaderNames.IfMatch, 412);
        if (asked.Any(one => one.Tag == "*" ? now is not null : !one.IsWeak && (one.Tag == now || one.Tag == owners)))
        {
            return;
        }

        throw new Refusal(412, HeaderNames.IfMatch,
            now is null ? $"There is no such {name} now."
            : asked.Any(one => one.Tag == now) ? "A weak tag never matches. Send it without W/."
            : $"The {name} has changed since this ETag was given. GET it again, and make the change on that.");
    }

    private static IList<EntityTagHeaderValue> Parse(StringValues header, string name, int status) =>
        EntityTagHeaderValue.TryParseStrictList(header, out IList<EntityTagHeaderValue>? tags)
            ? tags
            : throw new Refusal(status, name, "Must be *, or ETags as a GET gave them, with their double quotes.");

    private void RequireNoMatch(StringValues header, District district, IReadOnlyList<Edit> edits)
    {
        IList<EntityTagHeaderValue> asked = Parse(header, HeaderNames.IfNoneMatch, 400);
        if (Target.TagIn(Context, district) is not { } now)
        {
            return;
        }

        // To create what is there already is to repeat a request, with the choice of operator that it may have had.
        bool isRepeat = HttpMethods.IsPut(Context.Request.Method)
            ? edits.All(edit => edit is PatientMoved)
            : edits.Count == 0;
        if (asked.Any(one => one.Tag == now))
        {
            throw new Refusal(ErrorType.Exists, HeaderNames.IfNoneMatch, $"The {Target.Name} has this ETag.");
        }

        if (asked.Any(one => one.Tag == "*") && !isRepeat)
        {
            throw new Refusal(
                ErrorType.Exists, "id", $"This id is taken. Choose another, or change the {Target.Name} that has it.");
        }
    }
}
