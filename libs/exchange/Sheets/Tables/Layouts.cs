using Hhc.Exchange.Sheets.People;
using Hhc.Exchange.Sheets.Values;
using static Hhc.Exchange.Sheets.Tables.Column;
using static Hhc.Exchange.Sheets.Tables.Vocabulary;
using static Hhc.Exchange.Sheets.Values.Words;

namespace Hhc.Exchange.Sheets.Tables;

/// <summary>Every kind of table that is read, and the words that people head its columns with.</summary>
internal static class Layouts
{
    private const string Visits =
        "visits calls visite accessi passaggi besuche einsatze einsaetze visites passages interventions visitas";

    private const string Length = "duration durata dauer einsatzdauer duree duracion";
    private const string Numbers = "identifier code ref reference codice codigo number no nr nummer numero n";

    private static readonly string AnyClient = $"{Client} {OtherClient}";
    private static readonly string AnyStaff = $"{Staff} {OtherStaff}";
    private static readonly string WhichClient = $"{Client} {IdsOf(AnyClient)} {OtherClient} mrn nhsnumber";
    private static readonly string WhichStaff = $"{Staff} {IdsOf(AnyStaff)} {OtherStaff}";

    private static readonly Column Lat = Optional("lat", "latitude", "latitudine breitengrad breite latitud");
    private static readonly Column Lon =
        Optional("lon", "longitude lng long", "longitudine langengrad laengengrad lange longitud");

    private static readonly Column Place = Optional("place");
    private static readonly Column Skill =
        Optional(
            "skill", "skilllevel level carelevel requiredskill skillrequired", "skills grade livello niveau nivel");

    private static readonly Column Qualifications = Optional(
        "qualifications",
        "qualification requiredqualifications qualificationsrequired qualificationsneeded certificates certifications "
            + "competencies competences abilities",
        "qualifiche competenze qualifikationen qualifikation cualificaciones competencias");
    private static readonly Column Continuity = Optional("continuity", "continuityofcare");
    private static readonly Column MaxOperators =
        Optional("maxOperators", Pairs("max maximum most", $"staff {Several}"));

    private static readonly Column Status = Also("status", "status stato statut etat estado situacion "
        + $"{Pairs($"{Client} {Staff} care case service employment", "status")} approval");

    private static readonly Column[] Personal =
    [
        Also("firstName", $"firstname forename forenames givenname vorname prenom {Pairs(Client, "firstname")}"),
        Also("lastName", "lastname surname familyname cognome nachname familienname nomdefamille apellidos apellido "
            + Pairs(Client, "lastname surname")),
        Also("point", "coordinates latlon latlng latlong gps coordinate koordinaten coordonnees coordenadas"),
        Status,
        Also("active", "active isactive attivo aktiv actif activo"),
        Also("gone", "deceased dateofdeath discharged inactive archived deceduto datadecesso dimesso verstorben "
            + "sterbedatum entlassen decede datededeces fallecido"),
        .. DateColumns.OfPeople,
        .. Contacts.Columns,
        Also("weeklyHours", $"weeklyhours weeklycapacity contractedhours contracthours wochenstunden "
            + $"wochenarbeitszeit orecontratto heurescontrat {Pairs("hours hrs maxhours contractedhours minutes "
            + "capacity ore stunden std heures horas", PerWeek)}"),
    ];

    public static Layout Patients { get; } = new(
        "patients",
        List("patients patient clients serviceusers needs clientlist customers pazienti assistiti utenti clienti "
            + "patienten klienten kunden beneficiaires usagers pacientes usuarios clientes"),
    [
        Required("id", Pairs(Client, Id), $"{IdsOf(AnyClient)} {AnyClient}") with
        {
            Or = ["record", "name", "lastName"],
        },
        Also("record", "mrn medicalrecordnumber medicalrecordno recordnumber recordno recordid nhsnumber nhsno nhs "
            + "chinumber chi casenumber caseno caseid chartnumber chartno filenumber accountnumber memberid medicaidid "
            + "codicefiscale cf cartella numerocartella ncartella tesserasanitaria versichertennummer versichertennr "
            + "kvnr fallnummer ipp nir numerodedossier ndedossier ndossier dossier nhc nhistoria numerodehistoria "
            + $"expediente nexpediente dni nif cip {Numbers}"),
        Optional("name", $"fullname {Pairs(Client, "name")}", $"{NamesOf(AnyClient)} {AnyClient} {Name}"),
        Lat,
        Lon,
        Required(
            "visits",
            "visitsperweek visitsaweek visitsweek visitswk weeklyvisits timesperweek numberofvisits noofvisits",
            $"{Pairs($"{Visits} nvisite naccessi", PerWeek)} weeklycalls daysperweek {Visits}") with
        {
            Or = ["frequency", "days", "visitsPerDay", .. Layout.Weekdays, .. PartOfDay.All.Select(part => part.Key)],
        },
        Also("frequency", "frequency visitfrequency callfrequency freq howoften frequenza haufigkeit haeufigkeit "
            + $"frequenz rhythmus turnus frequence frecuencia periodicidad {Pairs("frequency frequenza", PerWeek)}"),
        Optional(
            "minutes",
            "duration durationmin durationmins durationminutes durationhours visitminutes visitduration visitlength "
                + "minutespervisit hourspervisit servicetime serviceminutes",
            $"mins min length calllength callduration lengthofvisit durata dauer einsatzdauer duree duracion minuti "
                + $"minuten minutos {Pairs(Length, "min minuti minuten minutes minutos inmin inminuten inminuti "
                + "enminutes enminutos hrs ore inore stunden std instunden heures enheures horas enhoras visita "
                + "accesso visite")}"),
        Skill,
        Optional(
            "days",
            "visitdays alloweddays preferreddays availabledays weekdays daysofweek",
            $"day weekday dayofweek calldays {Days} einsatztage joursdepassage diasdevisita"),
        Optional(
            "from",
            "earliest earlieststart windowstart windowfrom timefrom fromtime notbefore",
            "nonprimadelle fruhestens auplustot noantesde"),
        Optional(
            "to",
            "latest lateststart windowend windowto timeto totime notafter",
            "until entrole spatestens auplustard nodespuesde"),
        Also("start", $"starttime start visitstart callstart visittime calltime time times calltimes {Start} orario "
            + "ora uhrzeit zeit heure horaire horaires hora horario"),
        Also("end", $"endtime end visitend callend finish {End}"),
        Also("window", "window timewindow timeslot timeofday fasciaoraria fascia zeitfenster tageszeit creneau "
            + "plagehoraire franjahoraria franja call calltype"),
        .. PartOfDay.All.Select(part => Also(part.Key, part.Headings)),
        Optional(
            "operator",
            $"{Pairs(Staff, "id")} {Pairs("assigned pinned", "to operator nurse carer")}",
            $"{WhichStaff} {NamesOf(AnyStaff)} {Crew}"),
        Optional("minGapDays", "mingap"),
        Qualifications,
        Optional(
            "carers",
            $"{Pairs("numberof noof", $"staff {Several}")} {Pairs($"staff {Several}", "needed required pervisit")}",
            $"staffcount {Pairs("n numero anzahl nombrede nombred nb nde numerode", "operatori mitarbeiter "
                + "pflegekrafte intervenants auxiliares")}"),
        Also("double", "doubleup doublehanded doublehandedcall doublecall twocarers 2carers doppiooperatore "
            + "doppelbesetzung binome"),
        Optional("with", "withneed togetherwith"),
        Optional("after", "afterneed follows"),
        Optional("leastGap", "gapfrom gapmin mingapminutes"),
        Optional("mostGap", "gapto gapmax maxgapminutes greatestgap"),
        Optional("maxLateness", "maximumlateness allowedlateness latenessallowed maxdelay"),
        Optional("needOperator", Pairs("need visit", "operator nurse carer")),
        Optional("visitsPerDay", "visitsaday maxvisitsperday dailyvisits timesperday", Pairs(Visits, PerDay)),
        Optional(
            "prefers",
            $"preferred {Pairs("preferred", $"{Staff} {Several}")}",
            "operatorepreferito wunschpflegekraft intervenantprefere auxiliarpreferido"),
        Optional(
            "refuses",
            $"refused excluded avoid donotsend {Pairs("refused excluded", $"{Staff} {Several}")}",
            "operatoreescluso nichteinsetzen intervenantrefuse auxiliarexcluido"),
        Continuity,
        MaxOperators,
        Place,
        .. DateColumns.OfCare,
        Offer("notes", "note comments comment remarks accessnotes annotazioni bemerkung bemerkungen notizen remarques "
            + "commentaire observaciones notas"),
        .. Personal,
    ])
    {
        ListsPeople = true,
        Settle = HeaderSense.OfPatients,
    };

    public static Layout Operators { get; } = new(
        "operators",
        List($"{Staff} {Pairs(Staff, "s")} team stafflist aides operatori personale infermieri mitarbeiter personal "
            + "pflegekrafte intervenants personnel salaries soignants equipe auxiliares cuidadores trabajadores"),
    [
        Required("id", Pairs(Staff, Id), $"{IdsOf(AnyStaff)} {AnyStaff}") with { Or = ["record", "name", "lastName"] },
        Also("record", "payrollnumber payrollno payrollid badgenumber matricola personalnummer personalnr persnr "
            + $"matricule dni {Numbers}"),
        Optional("name", $"fullname {Pairs(Staff, "name")}", $"{NamesOf(AnyStaff)} {AnyStaff} {Name}"),
        Required(
            "capacity",
            "dailycapacity capacityperday capacitymin capacityminutes capacityhours minutesperday hoursperday "
                + "dailyminutes dailyhours maxminutes maxminutesperday maxhoursperday",
            $"{Pairs("hours hrs ore minuti stunden std minuten heures minutes horas minutos", PerDay)} tagesstunden "
                + "capacita kapazitat capacite capacidad") with
        {
            Or = ["weeklyHours", "shift", "to", .. Layout.Weekdays],
        },
        Skill,
        Optional(
            "days",
            "workingdays workdays daysworked availabledays weekdays daysofweek",
            $"availability daysavailable {Days} giornilavorativi arbeitstage jourstravailles joursdetravail "
                + "diasdetrabajo diaslaborables"),
        Optional(
            "from",
            "shiftstart shiftfrom starttime timefrom availablefrom",
            $"start earliest inizioturno dienstbeginn schichtbeginn arbeitsbeginn entrada {Start}"),
        Optional(
            "to",
            "shiftend shiftto endtime timeto availableto",
            $"end until finish latest fineturno dienstende schichtende arbeitsende salida {End}"),
        Also("shift", "shift shifttimes shifthours workinghours hours orario turno ore arbeitszeit dienstzeit schicht "
            + "dienst stunden horaires horaire heures horario jornada horas"),
        Lat with { Headings = [.. Lat.Headings, "homelat", "homelatitude"] },
        Lon with { Headings = [.. Lon.Headings, "homelon", "homelng", "homelongitude"] },
        Qualifications,
        Optional("break", Pairs("break lunch", "minutes min length duration") + " lunch lunchbreak"),
        Optional("breakFrom", Pairs("break lunch", "from earliest windowstart") + " earliestbreak"),
        Optional("breakTo", Pairs("break lunch", "to latest windowend") + " latestbreak"),
        Optional("breakAfter", "breakafterminutes breakafterhours"),
        Optional("overtime", "maxovertime overtimelimit overtimeallowed overtimeminutes overtimehours"),
        Optional("visitCost", "costpervisit feepervisit visitfee externalcost"),
        .. DateColumns.OfWork,
        Place,
        .. Personal,
    ])
    {
        ListsPeople = true,
        Settle = HeaderSense.OfOperators,
    };

    public static Layout History { get; } = new("history", List("history tours legs completedtours"),
    [
        Required("date", "visitdate tourdate", "day data datum fecha"),
        Required("operator", Pairs(Staff, Id), WhichStaff),
        Required("patient", Pairs(Client, Id), WhichClient),
        Lat,
        Lon,
        Required(
            "travelMinutes",
            "traveltime travelmin travelmins traveltimemin drivetime drivingtime drivingminutes minutesdriven",
            "travel tempodiviaggio minutidiviaggio fahrzeit tempsdetrajet trajet tiempodeviaje desplazamiento"),
    ]);

    public static Layout Absences { get; } = new(
        "absences", List("absences absence leave away assenze abwesenheiten ausencias"),
    [
        Optional("operator", Pairs(Staff, Id), $"{WhichStaff} {NamesOf(AnyStaff)}"),
        Optional("patient", Pairs(Client, Id), $"{WhichClient} {NamesOf(AnyClient)}"),
        Required("from", "firstday firstdate startdate fromdate datefrom", $"{FirstDate} start inizio von "
            + "beginn debut desde inicio"),
        Optional("to", "lastday lastdate enddate todate dateto", $"until end {LastDate} fine bis ende fin hasta"),
        Optional("leaves", "fromtime starttime timefrom", "dalle uhrzeitvon heurededebut horadeinicio"),
        Optional("returns", "totime endtime timeto", "back alle uhrzeitbis heuredefin horadefin"),
        Status,
    ]);

    public static Layout District { get; } = new(
        "district", List("district center centre office settings distretto sede bezirk secteur distrito"),
    [
        Optional("name", "districtname district", "nome nom nombre"),
        Lat with { Headings = [.. Lat.Headings, "centerlat", "centrelat"] },
        Lon with { Headings = [.. Lon.Headings, "centerlon", "centrelon"] },
        Optional("timeZone", "tz", "fusoorario zeitzone fuseauhoraire zonahoraria"),
        Continuity,
        MaxOperators,
        Optional("windows", "timewindows"),
        Optional("latenessCost", "costoflateness"),
        Optional("maxLatenessCost"),
        Optional("overtimeCost", "costofovertime"),
        Optional("unpreferredCost"),
        Optional("levelCosts", "levelcost skillcosts"),
        Optional("waitingCost", "costofwaiting"),
        Optional("objective"),
        Optional("serve"),
        .. DateColumns.OfDistrict,
        .. Contacts.Columns.Where(column => column.Key != "phone"),
    ]);

    public static Layout Roster { get; } = new("roster", List("roster rota plan visits schedule"),
    [
        Required("operator", Pairs(Staff, Id), $"{WhichStaff} {NamesOf(AnyStaff)}"),
        Named("operatorName", Staff),
        Offer("date", "visitdate data datum fecha"),
        Required("day", "weekday dayofweek", Days) with { Or = ["date"] },
        Also("shift", "shift"),
        Optional("start", "starttime", $"time from arrival {Start} ora orario uhrzeit heure hora"),
        Optional("end", "endtime"),
        Required("patient", Pairs(Client, Id), $"{WhichClient} {NamesOf(AnyClient)}"),
        Named("patientName", Client),
        Optional("need"),
        Skill,
        Optional("minutes", "duration"),
        Optional("travelMinutes"),
        Lat,
        Lon,
        Optional("note", "notes"),
        Also("status", "status"),
        Also("address", "address"),
        Also("phone", "phone"),
        Also("patientNotes", "patientnotes"),
        Also("visit", "visit"),
    ]);

    public static bool IsHeading(string text) => Heading.Of(text).Word is { Length: > 1 } word
        && new[] { Patients, Operators, History, Absences, District, Roster }.Any(layout => layout.Knows(word));

    private static Column Optional(string key, string headings = "", string loose = "")
    {
        string[] sure = List($"{key.ToLowerInvariant()} {headings}");
        return new(key, false, sure, [.. List(loose).Except(sure)]);
    }

    private static Column Required(string key, string headings, string loose = "") =>
        Optional(key, headings, loose) with { Required = true };

    /// <summary>A name beside an id. Where there is no id, the name is taken for it.</summary>
    private static Column Named(string key, string people) => Also(key, Pairs(people, "name")) with { Offered = true };
}
