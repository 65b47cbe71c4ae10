namespace Hhc.Exchange.Sheets;

/// <summary>A workbook to fill in. Its few synthetic rows can be planned as they are.</summary>
internal static class Template
{
    public const string HelpSheet = "help";

    private static readonly string[] Text = ["id", "operator", "patient", "days"];

    public static Task<byte[]> WriteAsync() => WorkbookWriter.WriteAsync(
        PageOf("patients", "id name lat lon visits minutes skill days from to operator",
            ["001", "Example patient 1", 45.112, 10.318, 3, 45, 1],
            ["002", "Example patient 2", 45.094, 10.287, 2, 30, 1, "Mon-Thu", At(8), At(11)],
            ["002", null, null, null, 1, 60, 2],
            ["003", "Example patient 3", 45.121, 10.295, 1, 45, 1, null, null, null, "n2"]),
        PageOf("operators", "id name capacity skill days from to lat lon",
            ["n1", "Example operator 1", 420, 2, "Mon-Fri", At(7.5), At(16.5)],
            ["n2", "Example operator 2", 240, 1, "Mon, Wed, Fri", At(8), At(13), 45.125, 10.301]),
        PageOf("history", "date operator patient lat lon travelMinutes"),
        PageOf("district", "name lat lon timeZone", ["Example district", 45.1, 10.3, "Europe/Rome"]),
        PageOf(HelpSheet, "sheet column meaning",
            ["patients", "id", "Required. Give each need a row; rows with the same id are one patient."],
            ["patients", "lat, lon", "Required, in one of the patient's rows. Decimal degrees."],
            ["patients", "visits", "Required. Visits a week, each on a different day."],
            ["patients", "minutes", "The length of each visit. Empty: 45."],
            ["patients", "skill", "The level needed, from 1 upward. Empty: 1."],
            ["patients", "days", "The days on which a visit may fall, such as Mon-Fri or Mon, Wed. Empty: any."],
            ["patients", "from, to", "The earliest and latest start of a visit. Empty: any time."],
            ["patients", "operator", "The id of the only operator who may come. Empty: the planner chooses."],
            ["operators", "id", "Required. One row for each nurse or other carer."],
            ["operators", "capacity", "Required. The most minutes of travel and visits in a day."],
            ["operators", "skill", "The level held. Empty: 1."],
            ["operators", "days", "The days worked, or none. The days planned are those that someone works."],
            ["operators", "from, to", "The earliest departure and latest return. Empty: from 08:00, with no end."],
            ["operators", "lat, lon", "Where the day starts and ends. Empty: at the district's center."],
            ["history", "all", "Optional. One row for each leg driven, in order, to learn real travel times from."],
            ["history", "patient", "Who was visited at the end of the leg. Empty in the day's last row, the way back."],
            ["district", "lat, lon", "The center: where operators with no home start and end."],
            ["district", "timeZone", "For calendars, such as Europe/Rome or America/Chicago."]));

    private static ClockTime At(double hours) => new(hours * 60);

    private static Page PageOf(string name, string headings, params object?[][] rows) =>
        new(name, headings.Split(' '), rows) { TextColumns = Text };
}
