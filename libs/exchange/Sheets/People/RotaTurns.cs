using System.Text.RegularExpressions;
using Hhc.Exchange.Sheets.Files;
using Hhc.Exchange.Sheets.Tables;
using Hhc.Exchange.Sheets.Values;

namespace Hhc.Exchange.Sheets.People;

/// <summary>Shifts that are worked one week in so many: "alternate weeks", or "week B" of a rota.</summary>
internal sealed partial class RotaTurns(Table table, RowDates dates)
{
    private int? cycle;

    /// <summary>The weeks of the rota: as many as any row or cell names, and at least two.</summary>
    private int Cycle => cycle ??= Layout.Weekdays.SelectMany(table.Header.Cells)
        .Select(cell => NumberOf(Named().Match(Words.Fold(cell.Text!))))
        .Concat(table.Header.Cells("week").Select(cell => NumberOf(Alone().Match(Words.Fold(cell.Text!)))))
        .Append(2).Max();

    /// <summary>The shift in the weeks that its row gives; null where a standing week leaves it out.</summary>
    public WorkShift? OfRow(Row row, WorkShift shift)
    {
        if (table.Text(row, "week") is { } text && Words.Squeeze(text) is not ("all" or "both" or "every"))
        {
            int week = NumberOf(Alone().Match(Words.Fold(text)));
            if (week == 0)
            {
                table.Fail(row, "week", $"{Quote(text)} is not a week of a rota, such as 1, 2, A or B. If the column "
                    + "is about something else, rename it.");
            }

            return week == 0 ? shift : Turn(row, "week", shift, Cycle, week, RotaStarts(row));
        }

        return table.Whole(row, "everyWeeks") is { } every and not 1
            ? Turn(row, "everyWeeks", shift, every, 1, RotaStarts(row) ?? dates.Of(row, "starts"))
            : shift;
    }

    /// <summary>The same for a weekday's cell, with what else the cell says; null for that where it is all.</summary>
    public (WorkShift? Shift, string? Left) OfCell(Row row, string key, WorkShift shift)
    {
        string text = Words.Fold(table.At(row, key).Text!);
        if (text.Length > 200)
        {
            return (shift, null);
        }

        if (Named().Match(text) is { Success: true } named)
        {
            string left = text.Remove(named.Index, named.Length);
            return (Turn(row, key, shift, Cycle, NumberOf(named), RotaStarts(row)), left);
        }

        if (DatedFrequency.Turn(text) is not (int every, string rest, false))
        {
            return (shift, null);
        }

        Match since = Since().Match(rest);
        DateOnly? first = !since.Success ? RotaStarts(row)
            : dates.AreRead ? table.Read(row, key, _ => dates.Cells.Read(new Cell(since.Groups["date"].Value)))
            : null;
        WorkShift? turn = Turn(row, key, shift, every, 1, first);
        return (turn, since.Success ? rest[..since.Index] : rest);
    }

    private static int NumberOf(Match week) => !week.Success ? 0
        : week.Groups["week"].Value[0] is var sign && char.IsAsciiDigit(sign) ? sign - '0'
        : sign - 'a' + 1;

    [GeneratedRegex(@"\b(?:week|wk|settimana|woche|semaine|semana)\s?(?<week>[1-8a-d])\b(?![:.,-][0-9])(?:\sonly)?")]
    private static partial Regex Named();

    [GeneratedRegex(@"^(?:(?:week|wk|w|settimana|woche|semaine|semana)\s?)?(?<week>[1-8a-d])$")]
    private static partial Regex Alone();

    [GeneratedRegex(@"(?<=.)\b(?:from|starting|dal|ab|desde)\s(?<date>[^():]+)\)?$|^from\s(?<date>[^():]+)$")]
    private static partial Regex Since();

    /// <summary>The row's own, or the only one in the table.</summary>
    private DateOnly? RotaStarts(Row row) => dates.Of(row, "rotaStarts")
        ?? (table.Rows.Select(one => dates.Of(one, "rotaStarts")).OfType<DateOnly>().Distinct().ToArray() is [var only]
            ? only
            : null);

    /// <param name="week">Which of the weeks it is worked in, where that of <paramref name="first"/> is 1.</param>
    private WorkShift? Turn(Row row, string key, WorkShift shift, int every, int week, DateOnly? first)
    {
        if (!dates.AreRead)
        {
            table.Warn(row, key, "this plan has no dates, so this shift is "
                + $"{(week == 1 ? "worked in every week" : "left out")}. {RowDates.Advice}");
            return week == 1 ? shift : null;
        }

        if (first is not { Year: <= Planning.Absences.Dates.LastYear } begins)
        {
            table.Fail(row, key, "Which weeks these are is not known. Add a column \"Rota starts\" with the first date "
                + "of week 1, or write it under a weekday, as in 07:00-13:00 alternate weeks from 2027-03-06.");
            return shift;
        }

        // A row that begins later than the rota joins it in its next turn.
        begins = week == 1 ? begins : begins.Monday().AddDays(7 * (week - 1));
        if (shift.Starts is { Year: <= Planning.Absences.Dates.LastYear } joins && joins > begins
            && every is > 0 and <= Limits.EveryWeeks)
        {
            int behind = (PlanDay.Of(joins).Week - PlanDay.Of(begins).Week) % every;
            begins = behind == 0 ? joins : joins.Monday().AddDays(7 * (every - behind));
        }

        return shift with { EveryWeeks = every, Starts = begins };
    }
}
