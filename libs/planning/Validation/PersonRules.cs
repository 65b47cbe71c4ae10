using static Hhc.Planning.Validation.Wording;

namespace Hhc.Planning.Validation;

/// <summary>What a patient or an operator must satisfy whatever problem they are part of.</summary>
internal static class PersonRules
{
    public static void CheckOperator(string path, Operator op, FaultList faults)
    {
        CheckId(path, op.Id, faults);
        CheckName(path, op.Name, faults);
        faults.Between(path, "skill", op.Skill, 1, Limits.Skill);
        if (!double.IsPositiveInfinity(op.Capacity))
        {
            faults.Between(path, "capacity", op.Capacity, 1, Limits.Capacity, op.Capacity >= 1
                ? " To let days run over, set policy.capacity to \"none\"."
                : " It is the minutes of work in a day; for someone away all week, write \"days\": [].");
        }
        else if (op.Shifts is null)
        {
            faults.Add(path, "capacity", "Is required, unless the operator has \"shifts\".");
        }

        ShiftRules.Check(path, op, faults);
        faults.Known(path, "mode", op.Mode);
        TextRules.CheckContact(path, op.Address, op.Phone, op.Metadata, faults);
        CheckDays(path, op.Days, faults);
        CheckWindow(path, "shift", op.Shift, faults);
        CheckQualifications(path, op.Qualifications, faults);
        faults.Between(path, "lateReturn", op.LateReturn, 0, Limits.DayMinutes, " It is minutes after the shift.");
        faults.Between(path, "overtime", op.Overtime, 0, Limits.ClockMinutes, " It is the most minutes in a day.");
        faults.Between(path, "visitCost", op.VisitCost ?? 0, 0, Limits.Cost, PolicyRules.CostAdvice);
        if (op.Break is { } rest)
        {
            CheckBreak(FaultList.Join(path, "break"), rest, faults);
        }
    }

    public static void CheckPatient(string path, Patient patient, FaultList faults)
    {
        CheckId(path, patient.Id, faults);
        CheckName(path, patient.Name, faults);
        faults.Between(path, "visitsPerDay", patient.VisitsPerDay, 1, Limits.VisitsPerDay);
        faults.Between(path, "maxOperators", patient.MaxOperators ?? 1, 1, Limits.Operators, PolicyRules.CapAdvice);
        faults.Known(path, "continuity", patient.Continuity ?? default);
        faults.Between(path, "skipCost", patient.SkipCost ?? 0, 0, Limits.Cost, PolicyRules.CostAdvice);
        faults.Between(path, "priority", patient.Priority, 1, Limits.Priority, NeedRules.PriorityAdvice);
        CalendarRules.CheckSpan(path, patient.Starts, patient.Ends, faults);
        TextRules.CheckContact(path, patient.Address, patient.Phone, patient.Metadata, faults);
        TextRules.Check(path, "notes", patient.Notes, Limits.NoteLength, faults);
        string needs = FaultList.Join(path, "needs");
        if (patient.Needs is not { Count: > 0 })
        {
            faults.Add(needs, "Must hold at least one need, such as {\"visits\": 2}.");
        }
        else if (faults.AtMost(needs, patient.Needs.Count, Limits.NeedsPerPatient, "need"))
        {
            for (int i = 0; i < patient.Needs.Count; i++)
            {
                NeedRules.Check($"{needs}[{i}]", patient, i, faults);
            }

            LinkRules.Check(path, patient, faults);
        }
    }

    public static void CheckName(string path, string? name, FaultList faults) =>
        TextRules.Check(path, "name", name, Limits.NameLength, faults);

    public static void CheckDays(string path, IReadOnlyList<Weekday>? days, FaultList faults)
    {
        int seen = 0;
        for (int i = 0; i < days?.Count; i++)
        {
            if (days[i] is < Weekday.Mon or > Weekday.Sun)
            {
                faults.Add(path, $"days[{i}]", "Is not a day of the week.");
                continue;
            }

            if ((seen & (1 << (int)days[i])) != 0)
            {
                faults.Add(path, $"days[{i}]", $"{days[i]} is repeated. Name each day once.");
            }

            seen |= 1 << (int)days[i];
        }
    }

    public static void CheckQualifications(string path, IReadOnlyList<string>? names, FaultList faults)
    {
        if (names is null
            || !faults.AtMost(FaultList.Join(path, "qualifications"), names.Count, Limits.Qualifications, "name"))
        {
            return;
        }

        for (int i = 0; i < names.Count; i++)
        {
            CheckId(path, names[i], faults, $"qualifications[{i}]");
        }
    }

    public static void CheckId(string path, string? id, FaultList faults, string key = "id")
    {
        if (string.IsNullOrWhiteSpace(id))
        {
            faults.Add(path, key, "Must not be empty.");
        }
        else if (id.Length > Limits.IdLength)
        {
            faults.Add(path, key, FaultList.TooMany(id.Length, Limits.IdLength, "character"));
        }
    }

    /// <summary>Whether it is left out or sound.</summary>
    public static bool CheckWindow(string path, string key, Window? window, FaultList faults)
    {
        if (window is not var (from, to))
        {
            return true;
        }

        if (!IsClockTime(from) || !(IsClockTime(to) || double.IsPositiveInfinity(to)))
        {
            double wrong = IsClockTime(from) ? to : from;
            faults.Add(path, key, $"Times must be from 00:00 to {Clock(Limits.ClockMinutes)} (0 to "
                + $"{Number(Limits.ClockMinutes)} minutes), but one is {Number(wrong)} minutes.");
            return false;
        }

        if (to < from)
        {
            faults.Add(path, key, $"Ends at {Clock(to)}, before it starts at {Clock(from)}. "
                + $"Swap the two or, if it crosses midnight, end it at \"{Clock(to + (24 * 60))}\".");
        }

        return to >= from;
    }

    private static void CheckBreak(string path, Break rest, FaultList faults)
    {
        faults.Positive(path, "minutes", rest.Minutes, Limits.ClockMinutes);
        faults.Between(path, "after", rest.After, 0, Limits.Capacity, " It is the minutes of work that call for it.");
        CheckWindow(path, "window", rest.Window, faults);
        if (double.IsPositiveInfinity(rest.Window.To))
        {
            faults.Add(path, "window", "Must have an end: the latest start of the break, such as \"13:30\".");
        }
    }

    private static bool IsClockTime(double minutes) => minutes is >= 0 and <= Limits.ClockMinutes;
}
