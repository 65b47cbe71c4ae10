using static Hhc.Planning.Validation.Wording;

namespace Hhc.Planning.Validation;

/// <summary>What each of a patient's needs must satisfy by itself.</summary>
internal static class NeedRules
{
    public const string PriorityAdvice = " The higher it is, the later its visits are missed.";
    public const string SteadyAdvice = " It is the most minutes between the earliest and the latest start.";

    public static void Check(string path, Patient patient, int index, FaultList faults)
    {
        Need need = patient.Needs[index];
        if (!faults.Present(path, need))
        {
            return;
        }

        faults.Between(path, "visits", need.Visits, 1, Limits.VisitsPerNeed, " It is the number of visits a week.");
        faults.Between(path, "skill", need.Skill, 1, Limits.Skill);
        faults.Between(path, "minutes", need.Minutes, 0, Limits.ClockMinutes, " Give one visit's length, such as 45.");
        faults.Between(path, "minGapDays", need.MinGapDays ?? 0, 0, 7,
            " Visits are spread within a week; for care that is less than weekly, use \"everyWeeks\".");
        faults.AtMost(FaultList.Join(path, "request"), need.Request?.Length ?? 0, Limits.IdLength, "character");
        PersonRules.CheckDays(path, need.Days, faults);
        PersonRules.CheckWindow(path, "window", need.Window, faults);
        faults.Between(path, "maxLateness", need.MaxLateness ?? 0, 0, Limits.ClockMinutes, " It is in minutes.");
        PersonRules.CheckQualifications(path, need.Qualifications, faults);
        faults.Between(path, "steady", need.Steady ?? 0, 0, Limits.ClockMinutes, SteadyAdvice);
        faults.Between(path, "priority", need.Priority ?? 1, 1, Limits.Priority, PriorityAdvice);
        TextRules.CheckMetadata(path, need.Metadata, faults);
        CheckId(path, patient.Needs, index, faults);
        CheckWindows(path, need, faults);
        CheckDates(path, patient, need, faults);
    }

    private static void CheckId(string path, IReadOnlyList<Need> needs, int index, FaultList faults)
    {
        if (needs[index].Id is not { } id)
        {
            return;
        }

        PersonRules.CheckId(path, id, faults);
        for (int other = 0; other < needs.Count; other++)
        {
            if (needs[other] is { } rival && (other < index || rival.Id is null) && rival.KeyAt(other) == id)
            {
                faults.Add(path, "id", rival.Id is null
                    ? $"The id {Quote(id)} is what needs[{other}] is called, since it states none. Give that need "
                        + "an id too."
                    : $"The id {Quote(id)} is repeated: needs[{other}] has it too. Give each need its own id.");
                return;
            }
        }
    }

    private static void CheckWindows(string path, Need need, FaultList faults)
    {
        if (need.Windows is not { } windows
            || !faults.AtMost(FaultList.Join(path, "windows"), windows.Count, Limits.WindowsPerNeed, "window"))
        {
            return;
        }

        if (need.Window is not null)
        {
            faults.Add(path, "windows", "Goes in place of \"window\". Put every window in this list.");
        }
        else if (windows.Count == 0)
        {
            faults.Add(path, "windows", "Must hold at least one window. Leave it out for any time of day.");
        }

        for (int i = 0; i < windows.Count; i++)
        {
            PersonRules.CheckWindow(path, $"windows[{i}]", windows[i], faults);
        }
    }

    private static void CheckDates(string path, Patient patient, Need need, FaultList faults)
    {
        CalendarRules.CheckSpan(path, need.Starts, need.Ends, faults);
        CalendarRules.CheckYear(path, "firstBy", need.FirstBy, faults);
        faults.Between(path, "everyWeeks", need.EveryWeeks, 1, Limits.EveryWeeks, " For every second week, write 2.");
        if (need.FirstBy < need.Starts || need.FirstBy < patient.Starts)
        {
            faults.Add(path, "firstBy", $"Is {need.FirstBy:O}, before " + (need.FirstBy < need.Starts
                ? $"the need starts on {need.Starts:O}."
                : $"the patient's care starts on {patient.Starts:O}."));
        }

        if (need is { Once: true, Visits: > 1 })
        {
            faults.Add(path, "visits", $"Is {need.Visits}, but \"once\" means one visit in all. Leave one of the two "
                + "out. For several visits in one week, give the need that week's \"starts\" and \"ends\".");
        }

        if (need is { Once: true, EveryWeeks: > 1 })
        {
            faults.Add(path, "everyWeeks", "A visit that happens \"once\" does not repeat. Keep one of the two.");
        }
    }
}
