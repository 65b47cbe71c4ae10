namespace Hhc.Exchange.Sheets.Tables;

/// <summary>Every kind of table that is read, and the words that people head its columns with.</summary>
internal static class Layouts
{
    private const string Patient = "patient client serviceuser";
    private const string Staff = "operator nurse carer caregiver staff employee worker";
    private const string Several = "operators nurses carers caregivers";
    private const string Id = "id no number code ref";

    private static readonly Column Lat = Optional("lat", "latitude");
    private static readonly Column Lon = Optional("lon", "longitude lng long");
    private static readonly Column Place = Optional("place");
    private static readonly Column Skill =
        Optional("skill", "skilllevel level carelevel requiredskill skillrequired", "skills grade");

    private static readonly Column Qualifications = Optional(
        "qualifications",
        "qualification requiredqualifications qualificationsrequired qualificationsneeded certificates certifications "
            + "competencies competences abilities");
    private static readonly Column Continuity = Optional("continuity", "continuityofcare");
    private static readonly Column MaxOperators =
        Optional("maxOperators", Pairs("max maximum most", $"staff {Several}"));

    public static Layout Patients { get; } = new("patients", Words("patients patient clients serviceusers needs"),
    [
        Required("id", Pairs(Patient, Id), $"{Patient} identifier code ref reference mrn number no"),
        Optional("name", $"fullname {Pairs(Patient, "name")}", Patient),
        Lat,
        Lon,
        Required(
            "visits",
            "visitsperweek visitsaweek visitsweek visitswk weeklyvisits timesperweek numberofvisits noofvisits",
            "frequency"),
        Optional(
            "minutes",
            "duration durationmin durationmins durationminutes durationhours visitminutes visitduration visitlength "
                + "minutespervisit hourspervisit servicetime serviceminutes",
            "mins min length"),
        Skill,
        Optional("days", "visitdays alloweddays preferreddays availabledays weekdays daysofweek", "day"),
        Optional(
            "from", "earliest earlieststart windowstart windowfrom timefrom fromtime notbefore", "starttime start"),
        Optional("to", "latest lateststart windowend windowto timeto totime notafter", "until endtime end"),
        Optional("operator", $"{Pairs(Staff, "id")} {Pairs("assigned pinned", "to operator nurse carer")}", Staff),
        Optional("minGapDays", "mingap"),
        Qualifications,
        Optional(
            "carers",
            $"{Pairs("numberof noof", $"staff {Several}")} {Pairs($"staff {Several}", "needed required pervisit")}"),
        Optional("with", "withneed togetherwith"),
        Optional("after", "afterneed follows"),
        Optional("leastGap", "gapfrom gapmin mingapminutes"),
        Optional("mostGap", "gapto gapmax maxgapminutes greatestgap"),
        Optional("maxLateness", "maximumlateness allowedlateness latenessallowed maxdelay"),
        Optional("needOperator", Pairs("need visit", "operator nurse carer")),
        Optional("visitsPerDay", "visitsaday maxvisitsperday dailyvisits timesperday"),
        Optional("prefers", $"preferred {Pairs("preferred", $"{Staff} {Several}")}"),
        Optional("refuses", $"refused excluded avoid donotsend {Pairs("refused excluded", $"{Staff} {Several}")}"),
        Continuity,
        MaxOperators,
        Place,
    ]);

    public static Layout Operators { get; } = new("operators", Words($"{Staff} {Pairs(Staff, "s")} team"),
    [
        Required("id", Pairs(Staff, Id), $"{Staff} identifier code ref reference number no"),
        Optional("name", $"fullname {Pairs(Staff, "name")}", Staff),
        Required(
            "capacity",
            "dailycapacity capacityperday capacitymin capacityminutes capacityhours minutesperday hoursperday "
                + "dailyminutes dailyhours maxminutes maxminutesperday maxhoursperday"),
        Skill,
        Optional("days", "workingdays workdays daysworked availabledays weekdays daysofweek", "availability"),
        Optional("from", "shiftstart shiftfrom starttime timefrom availablefrom", "start earliest"),
        Optional("to", "shiftend shiftto endtime timeto availableto", "end until finish latest"),
        Optional("lat", "latitude homelat homelatitude"),
        Optional("lon", "longitude lng long homelon homelng homelongitude"),
        Qualifications,
        Optional("break", Pairs("break lunch", "minutes min length duration") + " lunch lunchbreak"),
        Optional("breakFrom", Pairs("break lunch", "from earliest windowstart") + " earliestbreak"),
        Optional("breakTo", Pairs("break lunch", "to latest windowend") + " latestbreak"),
        Optional("breakAfter", "breakafterminutes breakafterhours"),
        Optional("overtime", "maxovertime overtimelimit overtimeallowed overtimeminutes overtimehours"),
        Optional("visitCost", "costpervisit feepervisit visitfee externalcost"),
        Place,
    ]);

    public static Layout History { get; } = new("history", Words("history tours legs completedtours"),
    [
        Required("date", "visitdate tourdate", "day"),
        Required("operator", Pairs(Staff, Id), Staff),
        Required("patient", Pairs(Patient, Id), Patient),
        Lat,
        Lon,
        Required(
            "travelMinutes",
            "traveltime travelmin travelmins traveltimemin drivetime drivingtime drivingminutes minutesdriven",
            "travel"),
    ]);

    public static Layout Absences { get; } = new("absences", Words("absences absence leave away"),
    [
        Optional("operator", Pairs(Staff, Id), Staff),
        Optional("patient", Pairs(Patient, Id), Patient),
        Required("from", "firstday firstdate startdate fromdate datefrom"),
        Optional("to", "lastday lastdate enddate todate dateto", "until end"),
        Optional("leaves", "fromtime starttime timefrom"),
        Optional("returns", "totime endtime timeto", "back"),
    ]);

    public static Layout District { get; } = new("district", Words("district center centre office settings"),
    [
        Optional("name", "districtname district"),
        Optional("lat", "latitude centerlat centrelat"),
        Optional("lon", "longitude lng long centerlon centrelon"),
        Optional("timeZone", "tz"),
        Continuity,
        MaxOperators,
        Optional("windows", "timewindows"),
        Optional("latenessCost", "costoflateness"),
        Optional("maxLatenessCost"),
        Optional("overtimeCost", "costofovertime"),
        Optional("unpreferredCost"),
        Optional("levelCosts", "levelcost skillcosts"),
    ]);

    public static Layout Roster { get; } = new("roster", Words("roster rota plan visits schedule"),
    [
        Required("operator", Pairs(Staff, Id), $"{Staff} {Pairs(Staff, "name")}"),
        Optional("operatorName", "", Pairs(Staff, "name")),
        Required("day", "weekday dayofweek"),
        Optional("start", "starttime", "time from arrival"),
        Optional("end", "endtime"),
        Required("patient", Pairs(Patient, Id), $"{Patient} {Pairs(Patient, "name")}"),
        Optional("patientName", "", Pairs(Patient, "name")),
        Optional("need"),
        Skill,
        Optional("minutes", "duration"),
        Optional("travelMinutes"),
        Lat,
        Lon,
        Optional("note", "notes"),
    ]);

    private static HashSet<string> Known { get; } =
    [
        .. new[] { Patients, Operators, History, Absences, District, Roster }
            .SelectMany(layout => layout.Columns).SelectMany(column => column.Headings.Concat(column.Loose)),
    ];

    public static bool IsHeading(string text) => Known.Contains(Heading.Of(text).Word);

    private static string[] Words(string words) => words.Split(' ', StringSplitOptions.RemoveEmptyEntries);

    private static string Pairs(string firsts, string seconds) =>
        string.Join(' ', Words(firsts).SelectMany(first => Words(seconds).Select(second => first + second)));

    private static Column Optional(string key, string headings = "", string loose = "") =>
        new(key, false, [.. Words($"{key.ToLowerInvariant()} {headings}").Except(Words(loose))], Words(loose));

    private static Column Required(string key, string headings, string loose = "") =>
        Optional(key, headings, loose) with { Required = true };
}
