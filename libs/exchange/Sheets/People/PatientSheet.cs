using Hhc.Exchange.Sheets.Files;
using Hhc.Exchange.Sheets.Tables;
using Hhc.Exchange.Sheets.Values;
using static Hhc.Exchange.Sheets.People.PersonRows;

namespace Hhc.Exchange.Sheets.People;

/// <summary>Patients from their table. One who is known already keeps what the table has no column for.</summary>
internal sealed class PatientSheet
{
    private static readonly string[] NeedKeys =
    [
        "skill", "qualifications", "needOperator", "carers", "double", "operator", "maxLateness", "minGapDays",
        "steady", "priority", "needPriority",
    ];

    private readonly Table table;
    private readonly Problem district;
    private readonly KnownIds staff;
    private readonly CarerCounts carers;
    private readonly CallRows callRows;
    private readonly NeedRows needRows;
    private readonly RowDates dates;
    private readonly Courses courses;

    /// <param name="district">With the operators and the days that it will have.</param>
    public PatientSheet(
        Table table, Problem district, KnownIds staff, KnownQualifications qualifications, SheetSettings settings)
    {
        dates = new RowDates(table, settings);
        courses = new Courses(table, dates, district.Days);
        (this.table, this.district, this.staff) = (table, district, staff);
        var times = new VisitTimes(table, district.Operators);
        carers = new CarerCounts(table, staff);
        callRows = new CallRows(table, staff, times);
        needRows = new NeedRows(table, staff, qualifications, carers)
        {
            StatesDays = callRows.StatesDays,
            StatesTimes = times.AreStated,
        };
    }

    private bool HasPins => table.Has("operator") && !carers.StaffIsCount;

    public Listing<Patient> Read(bool removeAbsent)
    {
        Dictionary<string, Patient> before = district.Patients.ToDictionary(patient => patient.Id);
        var listing = new Listing<Patient>();
        Stored[] stored = [.. district.Patients.Select(one => new Stored(one.Id, one.Name, one.Location))];
        foreach ((string id, List<Row> rows, _) in listing.Sort(table, stored, dates, removeAbsent))
        {
            listing.People.Add(ReadOne(id, rows, before.GetValueOrDefault(id)));
        }

        return listing;
    }

    private static string Spelt(Row row) => string.Join('\t', row.Cells.Select(cell => cell.Text));

    private Listed<Patient> ReadOne(string id, List<Row> rows, Patient? old)
    {
        Lifetime life = dates.Of(rows, old?.Starts, old?.Ends);
        List<Call> calls = CallsOf(rows, life, old?.Needs ?? []);
        QueryLengths(calls, isNew: old is null);

        // One carer named beside any row is the patient's. Several are each their own row's.
        string[] named = [.. calls.Select(call => call.Carer).OfType<string>().Distinct()];
        bool byCall = named.Length > 1 || (named.Length == 1 && !HasPins);
        bool wasByCall = HasPins && named.Length > 0
            && old is { Operator: null, Continuity: Continuity.Need }
            && old.Needs.Any(need => need.Operator is not null);
        List<(Need Need, Row Row)> needs = needRows.Read(calls, old?.Needs ?? [], pinsCalls: byCall || wasByCall);
        Continuity? continuity =
            Stated("continuity", (row, key) => table.Read(row, key, WordCells.Choice<Continuity>), old?.Continuity);
        if (named.Length > 1 && continuity == Continuity.Full && table.Has("continuity"))
        {
            table.Fail(rows[0], "continuity", "Is full, but the patient's rows name several carers. Write need.");
        }

        // Likewise, one priority is the patient's, and several are each their own row's.
        int[] priorities = [.. rows.Select(row => Priority(row, "priority")).OfType<int>().Distinct()];
        int? PriorityOf(Need need, Row row) => Priority(row, "needPriority")
            ?? (priorities.Length > 1 ? Priority(row, "priority")
                : table.Has("priority") || table.Has("needPriority") ? null
                : need.Priority);

        (Location? home, string? address) = Contacts.Home(table, rows, old?.Location, old?.Address);
        Patient patient = (old ?? new() { Id = id, Location = new(), Needs = [] }) with
        {
            Name = HasNames(table) ? Shared(table, rows, "name", row => Name(table, row)) : old?.Name,
            Location = home ?? new Location(),
            Address = address,
            Phone = Contacts.Joined(table, rows, "phone", Limits.IdLength, old?.Phone),
            Notes = Contacts.Joined(table, rows, "notes", Limits.NoteLength, old?.Notes),
            Starts = life.Starts,
            Ends = life.Ends,
            Priority = priorities is [int only] ? only : (table.Has("priority") ? null : old?.Priority) ?? 1,
            Operator = byCall || wasByCall ? null : HasPins ? named.FirstOrDefault() : old?.Operator,
            Needs = needs.ConvertAll(one => one.Need with { Priority = PriorityOf(one.Need, one.Row) }),
            VisitsPerDay = PerDay(id, rows, calls, needs, old),
            Prefers = Several("prefers", old?.Prefers),
            Refuses = Several("refuses", old?.Refuses),
            Continuity = byCall && (continuity ?? Continuity.Full) == Continuity.Full ? Continuity.Need : continuity,
            MaxOperators = Stated("maxOperators", table.Whole, old?.MaxOperators),
        };
        return new Listed<Patient>(patient, table, needs.ConvertAll(one => one.Row));

        T? Stated<T>(string key, Func<Row, string, T?> read, T? otherwise) =>
            table.Has(key) ? Shared(table, rows, key, row => read(row, key)) : otherwise;

        IReadOnlyList<string>? Several(string key, IReadOnlyList<string>? otherwise) =>
            table.Has(key) ? staff.ResolveAll(Stated(key, table.Text, null)) : otherwise;
    }

    private int? Priority(Row row, string key)
    {
        if (table.Text(row, key) is not { } text)
        {
            return null;
        }

        int? priority = WordCells.Priority(table.At(row, key));
        if (priority is null)
        {
            table.Warn(row, key, $"{Quote(text)} is not used. Write low, medium, high or urgent, or 1 to 9.");
        }
        else if (char.IsAsciiDigit(text[0]) && key == "priority" && !table.Header.Word(key).Contains('9'))
        {
            table.WarnOnce(row, key, "9 is taken for the most urgent, and 1 for the least. If you count the other "
                + $"way, write high, medium or low; if not, head the column {Quote(DateColumns.PriorityHeading)}.");
        }

        return priority;
    }

    private List<Call> CallsOf(List<Row> rows, Lifetime life, IReadOnlyList<Need> old)
    {
        List<Call> calls =
            [.. rows.SelectMany((row, i) => courses.Of(callRows.Of(row, rows.Count == 1, HasPins), i + 1, life, old))];
        Row? linked = rows.Find(row => !table.At(row, "with").IsEmpty || !table.At(row, "after").IsEmpty);
        if (linked is not null && calls.Count > rows.Count)
        {
            table.Fail(linked, table.At(linked, "with").IsEmpty ? "after" : "with", "A row of this patient holds "
                + "several calls, so its number names no one visit. Give each call a row.");
        }

        return linked is null && calls.Count is > Limits.NeedsSharingDays and <= 7 * Limits.VisitsPerDay
            && calls.Sum(call => call.Days?.Length ?? 0) > 7
            ? SharedDays.Merge(calls, call => string.Join('\t', NeedKeys.Select(key => table.At(call.Row, key).Text)))
            : calls;
    }

    private void QueryLengths(List<Call> calls, bool isNew)
    {
        foreach (Call call in calls.Where(call => call.Timing.Minutes is null && !table.Has("minutes")))
        {
            if (!table.At(call.Row, "weeklyHours").IsEmpty)
            {
                table.Fail(call.Row, "weeklyHours", "Hours for a week do not say how long each visit lasts. Add a "
                    + "column minutes.");
            }
            else if (isNew && call.Timing is not { Window: null, Windows: null })
            {
                table.WarnOnce(call.Row, "minutes", "the times say when a visit may start, and no column gives its "
                    + "length, so that is taken to be 45 minutes.");
            }
        }
    }

    /// <summary>Unless the sheet says, a patient has as many visits on a day as their rows cannot do without.</summary>
    private int PerDay(string id, List<Row> rows, List<Call> calls, List<(Need Need, Row Row)> needs, Patient? old)
    {
        int? stated = Shared(table, rows, "visitsPerDay", row => table.Whole(row, "visitsPerDay"));
        int usual = stated ?? (table.Has("visitsPerDay") ? null : old?.VisitsPerDay) ?? 1;
        if (calls.Count is 1 or > Limits.NeedsPerPatient)
        {
            return usual;
        }

        int least = Math.Max(
            SharedDays.LeastPerDay(needs.ConvertAll(one => one.Need), district.Days),
            calls.Where(call => call.SharesDays).CountBy(call => call.Row.Number).Select(row => row.Value)
                .DefaultIfEmpty().Max());
        bool raises = stated is null && least > usual;
        if (rows.DistinctBy(Spelt).Count() < rows.Count && raises)
        {
            table.Fail(rows[^1], "id", "This patient has the same row twice. Delete one or, for two visits a day, "
                + "give each its time.");
        }
        else if (rows.DistinctBy(Spelt).Count() < rows.Count)
        {
            table.Warn(rows[^1], $"patient {Quote(id)} has the same row twice, and each counts as a need.");
        }
        else if (raises && needs.Exists(one => one.Need is { AllWindows: [], Link: null, Once: false, EveryWeeks: 1 }))
        {
            table.Warn(rows[^1], $"patient {Quote(id)} gets up to {least} visits a day, which may follow one another "
                + "at once. Give each row its time.");
        }

        return raises ? least : usual;
    }
}
