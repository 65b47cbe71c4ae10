using Hhc.Exchange.Sheets.Files;
using Hhc.Exchange.Sheets.Tables;
using Hhc.Exchange.Sheets.Values;

namespace Hhc.Exchange.Sheets;

/// <summary>Why a sheet might hold one kind of table, from the weakest reason to the strongest.</summary>
internal enum Claim
{
    None,

    /// <summary>It is named so, but has no such header, which is a fault unless another sheet has one.</summary>
    NameOnly,

    /// <summary>It lists such people, and other columns stand in for their visits or their capacity.</summary>
    Likely,
    Columns,

    /// <summary>It is named so, and lacks a column. That is a fault, lest an old copy be read in its place.</summary>
    Incomplete,

    /// <summary>It has the columns, and is named so or is a file of its own.</summary>
    Certain,
}

/// <summary>Tells the kinds of table apart, and all of them from a workbook's other sheets.</summary>
internal static class SheetClaims
{
    private static readonly string[] Patients = Words.List($"{Vocabulary.Client} {Vocabulary.OtherClient} mrn");
    private static readonly string[] Staff =
        Words.List($"{Vocabulary.Staff} {Vocabulary.OtherStaff} payroll matricol personal");

    /// <param name="strict">A likely sheet is not enough.</param>
    public static Claim Of(Layout layout, Sheet sheet, bool strict)
    {
        Header? header = layout.FindHeader(sheet);
        bool complete = header is not null && !layout.Missing(header).Any();
        if (layout.IsNameOf(sheet))
        {
            // "Settings" and "History" are often about something else, and no care depends on them.
            return complete ? Claim.Certain
                : layout == Layouts.District || layout == Layouts.History ? Claim.None
                : header is not null ? Claim.Incomplete
                : sheet.Hidden ? Claim.None
                : Claim.NameOnly;
        }

        if (!complete || layout == Layouts.District)
        {
            return Claim.None;
        }

        if (layout == Layouts.Absences)
        {
            return (header!.Has("operator") || header.Has("patient")) && !IsOutdone(header, Layouts.Patients)
                && !IsOutdone(header, Layouts.Operators) && !IsOutdone(header, Layouts.Roster)
                ? Claim.Columns
                : Claim.None;
        }

        if (!layout.ListsPeople || header!.Has("capacity") || header.Has("visits") || header.Has("frequency"))
        {
            return layout == Layouts.Operators && IsOutdone(header!, Layouts.Patients) && Names(header!, Patients)
                ? Claim.None
                : sheet.Name is null ? Claim.Certain : Claim.Columns;
        }

        bool likely = layout.SheetNames.Contains(Words.Squeeze(Path.GetFileNameWithoutExtension(sheet.File)))
            && sheet.Name is null;
        likely |= layout == Layouts.Patients
            ? (Names(header, Patients) || header.Has("minutes")) && !IsOutdone(header, Layouts.Roster)
            : !Names(header, Patients) && !HeaderSense.HoldsDates(header, "from") && !Layouts.Absences.IsNameOf(sheet)
                && !IsOutdone(header, Layouts.Patients)
                && ((header.Has("weeklyHours") && !header.Has("lat"))
                    || IsOneOf(header.Words[header.Columns.Values.Min()], Staff));
        return likely && !strict ? Claim.Likely : Claim.None;
    }

    private static bool Names(Header header, string[] people) => header.Words.Any(word => IsOneOf(word, people));

    private static bool IsOneOf(string word, string[] people) => people.Any(person =>
        word.StartsWith(person, StringComparison.Ordinal) || word.EndsWith(person, StringComparison.Ordinal));

    private static bool IsOutdone(Header header, Layout rival) =>
        rival.FindHeader(header.Sheet) is { } other && Weight(other) > Weight(header);

    /// <summary>Any kind of table may have notes or an address, so these say nothing of its kind.</summary>
    private static int Weight(Header header) =>
        header.Columns.Keys.Count(key => key != "notes" && !People.Contacts.Columns.Any(column => column.Key == key));
}
