namespace Hhc.Exchange.Sheets;

/// <summary>A workbook to fill in. Its few synthetic rows can be planned as they are.</summary>
internal static class Template
{
    public const string HelpSheet = "help";

    private static readonly Problem Example = new()
    {
        Name = "Example district",
        TimeZone = "Europe/Rome",
        Center = Location.At(45.1, 10.3),
        Patients =
        [
            Patient(1, 45.112, 10.318, new Need { Visits = 3 }),
            Patient(
                2,
                45.094,
                10.287,
                new Need { Visits = 2, Minutes = 30, Days = Until(Weekday.Thu), Window = Hours(8, 11) },
                new Need { Visits = 1, Minutes = 60, Skill = 2 }),
            Patient(3, 45.121, 10.295, new Need { Visits = 1 }) with { Operator = "n2" },
        ],
        Operators =
        [
            new()
            {
                Id = "n1",
                Name = "Example operator 1",
                Capacity = 420,
                Skill = 2,
                Days = Until(Weekday.Fri),
                Shift = Hours(7.5, 16.5),
            },
            new()
            {
                Id = "n2",
                Name = "Example operator 2",
                Capacity = 240,
                Days = [Weekday.Mon, Weekday.Wed, Weekday.Fri],
                Shift = Hours(8, 13),
                Home = Location.At(45.125, 10.301),
            },
        ],
    };

    public static Task<byte[]> WriteAsync() => WorkbookWriter.WriteAsync([.. ProblemWorkbook.Pages(Example), Help()]);

    private static Page Help() => new(HelpSheet, ["sheet", "column", "meaning"],
        [
            ["patients", "id", "Required. Give each need a row; rows with the same id are one patient."],
            ["patients", "lat, lon", "Required, in one of the patient's rows. Decimal degrees."],
            ["patients", "visits", "Required. Visits a week, or fortnightly, once, or an order such as 2w3, 1w4."],
            ["patients", "minutes", "The length of each visit. Empty: 45."],
            ["patients", "skill", "The level needed, from 1 upward. Empty: 1."],
            ["patients", "days", "The days on which a visit may fall, such as Mon-Fri or Mon, Wed. Empty: any."],
            ["patients", "from, to", "The earliest and latest start of a visit. Empty: any time."],
            ["patients", "operator", "The id of the only operator who may come. Empty: the planner chooses."],
            ["patients", "starts, ends", "The first and last date of this row's visits. Empty: always."],
            ["patients", "everyWeeks, once", "2 for every second week; yes for one visit in all."],
            ["patients", "firstBy", "The latest date of this row's first visit."],
            ["patients", "priority, needPriority", "1 to 9, or low, medium, high, urgent: the patient's; this row's."],
            ["patients", "address, phone, notes", "For the people who visit. They appear in rosters and calendars."],
            ["patients", "firstDate, lastDate", "The first and last date of all the patient's care. Empty: always."],
            ["patients", "needId", "Names this row for good, so that rows may be added and sorted later."],
            ["patients", "windows", "In place of from and to, a choice: 08:00-10:00 or 17:00-19:00."],
            ["patients", "steady", "The most minutes between this row's earliest and latest start. Empty: any."],
            ["patients", "qualifications", "What the operator must hold, such as insulin, wound care. Empty: nothing."],
            ["patients", "carers", "How many operators come at once, up to 4. Empty: 1."],
            ["patients", "with", "For a second carer with a row of their own: the row joined. A patient's first is 1."],
            ["patients", "after", "The row of this patient that this visit follows on the same day, counted likewise."],
            ["patients", "leastGap, mostGap", "Minutes from that visit's start to this one's. Empty: after its end."],
            ["patients", "maxLateness", "The most minutes by which a start may pass the window, at a cost."],
            ["patients", "minGapDays", "The fewest days between two of this row's visits. Empty: spread evenly."],
            ["patients", "needOperator", "The id of the only operator who may make this row's visits."],
            ["patients", "visitsPerDay", "The most visits on a day. Give morning and evening a row each. Empty: 1."],
            ["patients", "prefers, refuses", "Operators wished for, and those who must never come, such as n1, n2."],
            ["patients", "continuity, maxOperators", "As for the district, for this patient alone."],
            ["operators", "id", "Required. One row for each nurse or other carer, or for each of their shifts."],
            ["operators", "capacity", "The most minutes of travel and visits in a shift. Empty: its length."],
            ["operators", "skill", "The level held. Empty: 1."],
            ["operators", "days", "The days worked, or none. The days planned are those that someone works."],
            ["operators", "from, to", "The earliest departure and latest return. Empty: from 08:00, with no end."],
            ["operators", "everyWeeks", "2 if this row is worked every second week, from the week of starts."],
            ["operators", "starts, ends", "The first and last date of this row's shift. Empty: always."],
            ["operators", "shiftCapacity", "In place of capacity, for this row's shift alone."],
            ["operators", "weeklyHours", "The most hours of travel and visits in a week. Empty: no limit."],
            ["operators", "minRest", "The rest between one day's return and the next departure, such as 11 h."],
            ["operators", "mode", "car, bike or foot. Empty: car."],
            ["operators", "firstDate, lastDate", "When the operator joins and leaves. Empty: always."],
            ["operators", "endLat, endLon", "Where the day ends. Empty: where it starts."],
            ["operators", "lat, lon", "Where the day starts and ends. Empty: at the district's center."],
            ["operators", "qualifications", "What is held beside the level, such as insulin, wound care."],
            ["operators", "break", "The minutes of the break. Empty: none."],
            ["operators", "breakFrom, breakTo", "Its earliest and latest start."],
            ["operators", "breakAfter", "Only a day with more minutes of work than this needs it. Empty: 0."],
            ["operators", "overtime", "The most minutes by which a day may run over capacity, at a cost. Empty: 0."],
            ["operators", "visitCost", "For an external operator: the cost of a visit, in minutes of travel."],
            ["history", "all", "Optional. One row for each leg driven, in order, to learn real travel times from."],
            ["history", "patient", "Who was visited at the end of the leg. Empty in the day's last row, the way back."],
            ["absences", "operator, patient", "Optional. Who is away, as on leave or in hospital: one of the two."],
            ["absences", "from, to", "The first and the last date. Empty to: that one day."],
            ["absences", "leaves, returns", "The times on the first and the last date. Empty: the whole day."],
            ["district", "lat, lon", "The center: where operators with no home start and end."],
            ["district", "timeZone", "For calendars, such as Europe/Rome or America/Chicago."],
            ["district", "starts, ends, weeks", "The dates to plan. Empty: a week that repeats, and no date counts."],
            ["district", "days", "The weekdays to plan. Empty: those that someone works."],
            ["district", "continuity", "One operator for each patient (full) or row (need); a few (team); any (none)."],
            ["district", "steady", "As for a patient's row, for all that state none."],
            ["district", "noticeHours, toldMinutes", "So near, a visit moves by at most so much. Empty: 24, 15."],
            ["district", "maxOperators", "The most operators whom a patient sees in a week. Empty: no limit."],
            ["district", "windows", "With soft, any visit may start late, at a cost. Empty: hard."],
            ["district", "latenessCost", "In minutes of travel, as every cost is, for each minute late. Empty: 1."],
            ["district", "maxLatenessCost", "Once more for each minute of the largest lateness. Empty: 1."],
            ["district", "overtimeCost", "For each minute of overtime. Empty: 2."],
            ["district", "unpreferredCost", "For each visit to a patient who prefers others. Empty: 30."],
            ["district", "levelCosts", "For each minute of care by level 1, 2 and so on, such as 0; 0.05; 0.1."],
            ["district", "waitingCost", "For each minute spent waiting between visits. Empty: 0."],
            ["district", "newFaceCost", "On dates: for each operator beyond a patient's first. Empty: 120."],
            ["district", "newDayCost", "On dates: for each extra weekday on which a need ever falls. Empty: 30."],
            ["district", "objective", "travel, balance, tradeoff or fair. Empty: tradeoff, and on dates fair."],
            ["district", "serve", "What is dropped as one: patient, need or visit. Empty: patient; on dates, visit."],
        ]);

    private static Patient Patient(int number, double lat, double lon, params Need[] needs) => new()
    {
        Id = $"{number:000}",
        Name = $"Example patient {number}",
        Location = Location.At(lat, lon),
        Needs = needs,
    };

    private static Weekday[] Until(Weekday last) => Enum.GetValues<Weekday>()[..((int)last + 1)];

    private static Window Hours(double from, double to) => new(from * 60, to * 60);
}
