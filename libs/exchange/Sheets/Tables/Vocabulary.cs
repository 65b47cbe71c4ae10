using static Hhc.Exchange.Sheets.Values.Words;

namespace Hhc.Exchange.Sheets.Tables;

/// <summary>
/// The words that headings are made of, where several tables share them. Each list runs through English, Italian,
/// German, French and Spanish.
/// </summary>
internal static class Vocabulary
{
    public const string Client = "patient client serviceuser";
    public const string Staff = "operator nurse carer caregiver staff employee worker";
    public const string Several = "operators nurses carers caregivers";
    public const string Id = "id no number code ref";

    public const string OtherClient = "customer paziente assistito assistita utente cliente patientin klient klientin "
        + "kunde kundin beneficiaire usager paciente usuario usuaria";

    public const string OtherStaff = "aide careworker careassistant clinician staffmember operatore operatrice "
        + "infermiere infermiera oss dipendente mitarbeiter mitarbeiterin pflegekraft pfleger intervenant intervenante "
        + "soignant infirmier infirmiere salarie auxiliaire auxiliar cuidador cuidadora enfermero enfermera trabajador "
        + "trabajadora empleado profesional";

    /// <summary>Words for staff that may head a count of them as well as a name.</summary>
    public const string Crew = "staff personale personal personnel";

    public const string Name = "name nome nominativo nomeecognome cognomeenome cognomenome nomecognome nom nomcomplet "
        + "nomprenom nometprenom prenomnom nombre nombrecompleto nombreyapellidos apellidosynombre namevorname";

    public const string Start = "inizio orainizio oradiinizio dalle dalleore beginn startzeit anfang von uhrzeitvon "
        + "debut heurededebut heuredebut de inicio horainicio horadeinicio desde";

    public const string End = "finishtime fine orafine oradifine alle alleore ende endzeit bis uhrzeitbis fin "
        + "heuredefin heurefin a horafin horadefin hasta";

    public const string Days = "giorni giorno giornisettimana giornidellasettimana tage tag wochentage wochentag jours "
        + "jour dias dia diasdelasemana diassemana";

    public const string FirstDate = "startdate datainizio datadiinizio dal startdatum datededebut datedebut du "
        + "fechainicio fechadeinicio";

    public const string LastDate = "enddate datafine datadifine al enddatum datedefin datefin au fechafin fechadefin";

    public static string PerWeek { get; } = "perweek aweek week wk weekly pw settimanali settimana asettimana "
        + "allasettimana persettimana sett prowoche woche wochentlich parsemaine semaine hebdomadaires hebdo semanales "
        + "porsemana alasemana semana";

    public static string PerDay { get; } = "perday aday day daily algiorno giorno giornaliere giornalieri protag tag "
        + "taglich parjour jour pordia aldia dia diarias diarios";

    /// <summary>"Customer ID", "Kundennummer", "Codice paziente".</summary>
    public static string IdsOf(string people) =>
        $"{Pairs(people, $"{Id} reference nr nummer nnr nnummer ennr ennummer enid")} "
        + Pairs("id codice cod n no num numero code codigo idde iddel iddu codigode codigodel", people);

    /// <summary>"Customer name", "Nome paziente".</summary>
    public static string NamesOf(string people) =>
        $"{Pairs(people, "name nname enname")} {Pairs("nome nom nomdu nomde nombre nombredel", people)}";
}
