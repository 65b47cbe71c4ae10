using static Hhc.Exchange.Sheets.Tables.Column;
using static Hhc.Exchange.Sheets.Tables.Vocabulary;
using static Hhc.Exchange.Sheets.Values.Words;

namespace Hhc.Exchange.Sheets.Tables;

/// <summary>The columns for care on dates and for rotas, and the words that people head them with.</summary>
internal static class DateColumns
{
    /// <summary>This heading says which end of the scale is urgent, which "Priority" alone does not.</summary>
    public const string PriorityHeading = "priority (9 is highest)";

    private static readonly Column Steady = Offer("steady", "steadyminutes sametimewithin");

    /// <summary>"starts" and "ends" are a row's dates; "firstDate" and "lastDate" are the person's.</summary>
    public static Column[] OfPeople { get; } =
    [
        Offer("starts", $"{FirstDate} orderstart orderstartdate effectivedate validfrom fromdate datefrom"),
        Offer("ends", $"{LastDate} orderend orderenddate validto validuntil todate dateto"),
        Offer("firstDate", "carestart carestarts servicestart startofcare startofcaredate soc socdate admissiondate "
            + "hiredate joined joiningdate datapresaincarico pflegebeginn eintritt datedentree fechadealta"),
        Offer("lastDate", "dischargedate careend careends serviceend endofcare leavingdate terminationdate "
            + "datadimissione pflegeende austritt datedesortie fechadebaja"),
        Offer("everyWeeks", "everynweeks weekinterval"),
    ];

    public static Column[] OfCare { get; } =
    [
        Offer("needId", "orderid"),
        Offer("once", "oneoff onceonly"),
        Offer("firstBy", "firstvisitby firstvisitdue firstvisitdueby firstdue startby primoaccessoentro ersteinsatzbis "
            + "premierpassageavant primeravisitaantesde"),
        Offer("windows", "timewindows startwindows eitherwindow"),
        Steady,
        Offer("priority", $"{Squeeze(PriorityHeading)} prioritylevel urgency priorita prioritat priorite prioridad"),
        Offer("needPriority", "visitpriority"),
    ];

    public static Column[] OfWork { get; } =
    [
        Offer("shiftCapacity"),
        Also("week", "week rotaweek settimana woche semaine semana"),
        Also("rotaStarts", $"{Pairs("rota week1 weeka", "starts start begins from startdate")} alternateweeksfrom"),
        Offer("minRest", "minimumrest dailyrest restbetweenshifts restbetweendays resthours minresthours rest "
            + "riposominimo ruhezeit reposquotidien descansominimo"),
        Offer("mode", "travelmode transport modeoftransport travelsby travel vehicle mezzo verkehrsmittel "
            + "moyendetransport transporte"),
        Offer("endLat", "endlatitude"),
        Offer("endLon", "endlongitude endlng"),
    ];

    public static Column[] OfDistrict { get; } =
    [
        Offer("starts", $"{Pairs("horizon plan", "starts start from")} {FirstDate} firstdate"),
        Offer("ends", $"{Pairs("horizon plan", "ends end to until")} {LastDate} lastdate"),
        Offer("weeks", "horizonweeks weekstoplan weeksahead settimane wochen semaines semanas"),
        Offer("days", "daysplanned workingdays"),
        Steady,
        Offer("noticeHours", "notice"),
        Offer("toldMinutes"),
        Offer("newFaceCost"),
        Offer("newDayCost"),
    ];
}
