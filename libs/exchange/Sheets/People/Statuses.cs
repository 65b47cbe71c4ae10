using Hhc.Exchange.Sheets.Files;
using Hhc.Exchange.Sheets.Tables;
using Hhc.Exchange.Sheets.Values;

namespace Hhc.Exchange.Sheets.People;

/// <summary>Which of a person's rows count, by their status, their dates, and whether they are set aside.</summary>
internal sealed class Statuses(Table table, IReadOnlyList<Stored> district, RowDates dates)
{
    private static readonly string[] Keys = ["status", "active", "gone"];
    private static readonly string[] FirstDates = ["starts", "firstDate"];
    private static readonly string[] LastDates = ["ends", "lastDate"];

    private readonly HashSet<string> stored = [.. district.Select(one => one.Id)];
    private readonly HashSet<int> read =
        [.. table.Header.Columns.Where(column => column.Key != "notes").Select(column => column.Value)];

    /// <summary>None for someone who is not to be planned.</summary>
    public List<Row> Counting(Entry entry)
    {
        List<(Row Row, Status Status, string Key)> said = entry.Rows.ConvertAll(Read);
        List<Row> rows = [.. said.Where(one => one.Status <= Status.Active).Select(one => one.Row)];
        if (rows.Count < said.Count)
        {
            (Row row, Status worst, string key) = said.MaxBy(one => one.Status);
            string word = Quote(table.At(row, key).Text!);
            if (said.Exists(one => one.Status == (worst == Status.Dead ? Status.Active : Status.Unsaid)))
            {
                table.Fail(row, key, $"Says {word}, but row {rows[0].Number} of the same person does not. Give each "
                    + "of their rows its status.");
            }
            else if (worst == Status.Dead || rows.Count == 0)
            {
                LeaveOut(entry.Id, said.Exists(one => one.Status == Status.Paused) && worst != Status.Dead, row, key);
                return [];
            }
            else if (rows.Exists(one => !table.At(one, "with").IsEmpty || !table.At(one, "after").IsEmpty))
            {
                table.Fail(row, key, "This row does not count, which changes the numbers under with and after. "
                    + "Delete it, and correct them.");
            }

            said.Where(one => one.Status > Status.Active).ToList()
                .ForEach(one => table.Warn(one.Row, one.Key, $"this row of {Quote(entry.Id)} is left out."));
        }

        bool IsActive(Row row) => said.Exists(one => ReferenceEquals(one.Row, row) && one.Status == Status.Active);
        SetAsideRows.Query(table, rows, IsActive);
        foreach (Row row in rows)
        {
            Array.ForEach(FirstDates, key => QueryStart(row, key));
            Array.ForEach(LastDates, key => QueryEnd(row, key, IsActive(row)));
            QueryRemarks(row);
        }

        return rows;
    }

    private void LeaveOut(string id, bool paused, Row row, string key)
    {
        string word = Quote(table.At(row, key).Text!);
        if (paused && stored.Contains(id))
        {
            table.Fail(row, key, $"{word} needs dates, and leaving {Quote(id)} out would remove them from the "
                + "district. Write active here and record an absence or, if they are not coming back, write inactive.");
        }
        else if (table.At(row, key).Struck)
        {
            table.Fail(row, key, "Is struck through. Write the status that holds now.");
        }

        table.Warn(
            row, key, $"{word}, so {Quote(id)} {(stored.Contains(id) ? "leaves the district" : "is not planned")}.");
    }

    private (Row Row, Status Status, string Key) Read(Row row) =>
        Keys.Select(key => (Row: row, Status: Read(row, key), Key: key)).MaxBy(one => one.Status);

    private Status Read(Row row, string key)
    {
        if (table.Text(row, key) is not { } text)
        {
            return Status.Unsaid;
        }

        Cell cell = table.At(row, key);
        Status? status = (key, TickCell.Read(cell)) switch
        {
            ("active", { } yes) => yes ? Status.Active : Status.Ended,
            ("gone", { } yes) => yes ? Status.Ended : Status.Unsaid,
            ("gone", _) when dates.Cells.Latest(cell) <= dates.Today => Status.Ended,
            ("gone", _) when dates.Leaving(row) is not null => Status.Unsaid,
            _ => StatusCell.Read(text),
        };
        if (status is null)
        {
            table.Fail(row, key, $"{Quote(text)} does not say for certain whether to plan this person. Write "
                + (key == "status" ? "active, on hold or inactive" : "yes or no")
                + " or, if the column is about something else, rename it.");
        }

        if (status == Status.Ended && LastDates.Min(last => dates.Of(row, last)) is { } ends && ends > dates.Today)
        {
            table.Warn(row, key, $"{Quote(text)}, but the last date is still to come, so the row counts until then.");
            return Status.Active;
        }

        return status ?? Status.Unsaid;
    }

    /// <summary>A standing week cannot begin or end someone's care by itself.</summary>
    private void QueryStart(Row row, string key)
    {
        if (!dates.AreRead && dates.Cells.Latest(table.At(row, key)) > dates.Today)
        {
            table.Warn(row, key, $"this plan has no dates, so this row counts from now. {RowDates.Advice}");
        }
    }

    private void QueryEnd(Row row, string key, bool active)
    {
        if (DateCells.IsOpen(table.At(row, key)) || table.Text(row, key) is not { } text)
        {
            return;
        }

        bool passed = dates.Cells.Latest(table.At(row, key)) < dates.Today;
        if (dates.AreRead)
        {
            if (dates.Of(row, key) < dates.First)
            {
                table.Warn(row, key, $"{Quote(text)} is before the dates that are planned, so this row gives nothing.");
            }
        }
        else if (passed && !active)
        {
            table.Fail(row, key, $"{Quote(text)} has passed. If this has ended, delete the row or give it the "
                + "status inactive; if it goes on, empty this cell.");
        }
        else
        {
            table.Warn(row, key, passed
                ? $"{Quote(text)} has passed, but the row is active, and counts."
                : $"this plan has no dates, so this row still counts after {Quote(text)}. {RowDates.Advice}");
        }
    }

    /// <summary>A sheet with no column for the status has it in the notes, or after the name.</summary>
    private void QueryRemarks(Row row)
    {
        const string Advice = "If this person is not to be planned, delete the row, or say so under a heading status.";
        for (int at = 0; at < row.Cells.Length; at++)
        {
            if (row[at] is not { Kind: CellKind.Text, Text: { } text })
            {
                continue;
            }

            int aside = text.AsSpan().IndexOfAny('(', '-', '*');
            if (!read.Contains(at) ? StatusCell.IsFarewell(text)
                : aside > 0 && char.IsLetter(text[0]) && StatusCell.IsFarewell(text[aside..]))
            {
                table.Fail(row, at, $"Says {Quote(text[(read.Contains(at) ? aside : 0)..])}. {Advice} Otherwise, "
                    + "reword the cell.");
            }
            else if (!read.Contains(at) && StatusCell.MentionsDeath(text))
            {
                table.Warn(row, $"column {Sheet.Letters(at)} mentions a death. {Advice}");
            }
        }
    }
}
