namespace Hhc.Exchange.Sheets;

/// <summary>A workbook to fill in. Its few synthetic rows can be planned as they are.</summary>
internal static class Template
{
    public const string HelpSheet = "help";

    private static readonly string[] Text = ["id", "operator", "patient", "days", "prefers", "refuses", "needOperator"];

    public static Task<byte[]> WriteAsync() => WorkbookWriter.WriteAsync(
        PageOf("patients", "id name lat lon visits minutes skill days from to operator qualifications carers with "
            + "after leastGap mostGap maxLateness needOperator visitsPerDay prefers refuses continuity maxOperators",
            ["001", "Example patient 1", 45.112, 10.318, 3, 45, 1],
            ["002", "Example patient 2", 45.094, 10.287, 2, 30, 1, "Mon-Thu", At(8), At(11)],
            ["002", null, null, null, 1, 60, 2],
            ["003", "Example patient 3", 45.121, 10.295, 1, 45, 1, null, null, null, "n2"]),
        PageOf("operators", "id name capacity skill days from to lat lon qualifications break breakFrom breakTo "
            + "breakAfter overtime visitCost",
            ["n1", "Example operator 1", 420, 2, "Mon-Fri", At(7.5), At(16.5)],
            ["n2", "Example operator 2", 240, 1, "Mon, Wed, Fri", At(8), At(13), 45.125, 10.301]),
        PageOf("history", "date operator patient lat lon travelMinutes"),
        PageOf("absences", "operator patient from to leaves returns"),
        PageOf("district", "name lat lon timeZone continuity maxOperators windows latenessCost maxLatenessCost "
            + "overtimeCost unpreferredCost levelCosts waitingCost objective serve",
            ["Example district", 45.1, 10.3, "Europe/Rome"]),
        PageOf(HelpSheet, "sheet column meaning",
            ["patients", "id", "Required. Give each need a row; rows with the same id are one patient."],
            ["patients", "lat, lon", "Required, in one of the patient's rows. Decimal degrees."],
            ["patients", "visits", "Required. Visits a week, each on a different day."],
            ["patients", "minutes", "The length of each visit. Empty: 45."],
            ["patients", "skill", "The level needed, from 1 upward. Empty: 1."],
            ["patients", "days", "The days on which a visit may fall, such as Mon-Fri or Mon, Wed. Empty: any."],
            ["patients", "from, to", "The earliest and latest start of a visit. Empty: any time."],
            ["patients", "operator", "The id of the only operator who may come. Empty: the planner chooses."],
            ["patients", "qualifications", "What the operator must hold, such as insulin, wound care. Empty: nothing."],
            ["patients", "carers", "How many operators come at once, up to 4. Empty: 1."],
            ["patients", "with", "For a second carer with a row of their own: the row joined. A patient's first is 1."],
            ["patients", "after", "The row of this patient that this visit follows on the same day, counted likewise."],
            ["patients", "leastGap, mostGap", "Minutes from that visit's start to this one's. Empty: after its end."],
            ["patients", "maxLateness", "The most minutes by which a start may pass the window, at a cost."],
            ["patients", "needOperator", "The id of the only operator who may make this row's visits."],
            ["patients", "visitsPerDay", "The most visits on a day. Give morning and evening a row each. Empty: 1."],
            ["patients", "prefers, refuses", "Operators wished for, and those who must never come, such as n1, n2."],
            ["patients", "continuity, maxOperators", "As for the district, for this patient alone."],
            ["operators", "id", "Required. One row for each nurse or other carer."],
            ["operators", "capacity", "Required. The most minutes of travel and visits in a day."],
            ["operators", "skill", "The level held. Empty: 1."],
            ["operators", "days", "The days worked, or none. The days planned are those that someone works."],
            ["operators", "from, to", "The earliest departure and latest return. Empty: from 08:00, with no end."],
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
            ["district", "continuity", "One operator for each patient (full), for each row (need), or any (none)."],
            ["district", "maxOperators", "The most operators whom a patient sees in a week. Empty: no limit."],
            ["district", "windows", "With soft, any visit may start late, at a cost. Empty: hard."],
            ["district", "latenessCost", "In minutes of travel, as every cost is, for each minute late. Empty: 1."],
            ["district", "maxLatenessCost", "Once more for each minute of the largest lateness. Empty: 1."],
            ["district", "overtimeCost", "For each minute of overtime. Empty: 2."],
            ["district", "unpreferredCost", "For each visit to a patient who prefers others. Empty: 30."],
            ["district", "levelCosts", "For each minute of care by level 1, 2 and so on, such as 0; 0.05; 0.1."],
            ["district", "waitingCost", "For each minute spent waiting between visits. Empty: 0."],
            ["district", "objective", "travel, balance, tradeoff, or fair to share the work evenly. Empty: tradeoff."],
            ["district", "serve", "What is kept or dropped as one: patient, need or visit. Empty: patient."]));

    private static ClockTime At(double hours) => new(hours * 60);

    private static Page PageOf(string name, string headings, params object?[][] rows) =>
        new(name, headings.Split(' '), rows) { TextColumns = Text };
}
