using Hl7.Fhir.Model;
using Hl7.Fhir.Utility;

namespace Hhc.Exchange.Fhir;

/// <summary>One entry of a Bundle, and where it stands.</summary>
internal sealed record Entry(Bundle.EntryComponent Content, string Path)
{
    public Resource? Resource => Content.Resource;
}

/// <summary>The line that an entry was read from, where the body is NDJSON.</summary>
internal sealed record SourceLine(int Number);

/// <summary>Lists what a Bundle holds, and warns of what it leaves out.</summary>
internal static class Entries
{
    /// <summary>Those of inner Bundles are included. Of a history, only each resource's newest version is.</summary>
    public static List<Entry> Of(Bundle bundle, List<FhirIssue> issues, string path = "Bundle")
    {
        WarnOfOtherPages(bundle, issues, path);
        List<Entry> entries = [];
        HashSet<string> seen = [];
        foreach ((int index, Bundle.EntryComponent? content) in bundle.Entry.Index())
        {
            string place = content?.Annotation<SourceLine>() is { } line
                ? FhirIssue.OnLine(line.Number, content.Resource!.TypeName)
                : $"{path}.entry[{index}].resource";
            if (content?.Resource is Bundle inner)
            {
                entries.AddRange(Of(inner, issues, place));
            }
            else if (content is not null
                && (bundle.Type != Bundle.BundleType.History || AddressOf(content) is not { } at || seen.Add(at)))
            {
                entries.Add(new Entry(content, place));
            }
        }

        return entries;
    }

    private static string? AddressOf(Bundle.EntryComponent entry) => entry.Resource is { Id: { } id } resource
        ? $"{resource.TypeName}/{id}"
        : entry.Request?.Url?.Split("/_history/")[0].Split('/') is [.., var type, var last] ? $"{type}/{last}" : null;

    /// <summary>A link is never followed: it could lead anywhere, and would need the sender's credentials.</summary>
    private static void WarnOfOtherPages(Bundle bundle, List<FhirIssue> issues, string path)
    {
        int matches = bundle.Entry.Count(entry => entry?.Search?.Mode is null or Bundle.SearchEntryMode.Match);
        if (bundle.Link.Exists(link => link?.Relation == "next"))
        {
            issues.Add(new($"{path}.link", "This is one page of several, and its \"next\" link is not followed. "
                + "The orders on the other pages are not planned until you post each of them.", false));
        }
        else if (bundle.Total > matches && !bundle.Link.Exists(link => link?.Relation is "previous" or "prev"))
        {
            issues.Add(new($"{path}.total", $"The search found {bundle.Total} resources, and this page holds "
                + $"{matches}. Post the others too.", false));
        }
    }
}
