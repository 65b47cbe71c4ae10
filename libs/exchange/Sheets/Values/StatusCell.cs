namespace Hhc.Exchange.Sheets.Values;

/// <summary>What a row says of whether it counts.</summary>
internal enum Status
{
    Unsaid,
    Active,

    /// <summary>In hospital, on leave, or waiting to begin.</summary>
    Paused,
    Ended,
    Dead,
}

/// <summary>The words under "Status".</summary>
internal static class StatusCell
{
    private static readonly Dictionary<string, Status> Meanings = new (Status Status, string Words)[]
    {
        // Other things that go by the name of status.
        (Status.Unsaid, "married single widowed divorced private selffunded medicare medicaid fulltime parttime ft pt "
            + "bank agency permanent temporary casual contractor perdiem prn zerohours vollzeit teilzeit minijob cdi "
            + "cdd na"),
        (Status.Active, "active current open live ongoing new admitted inservice onservice started employed working "
            + "available ok yes y true 1 attivo attiva incarico incorso inservizio si "
            + "aktiv laufend inversorgung neu ja actif encours oui activo activa encurso"),
        (Status.Paused, "onhold hold paused suspended hospital inhospital hospitalised hospitalized respite away "
            + "holiday vacation leave onleave sick offsick sickleave longtermsick maternity maternityleave pending "
            + "waiting waitlist waitinglist referred sospeso sospesa ricoverato ricoverata inospedale "
            + "inattesa ferie malattia maternita pausiert ruhend krankenhaus imkrankenhaus kurzzeitpflege urlaub krank "
            + "elternzeit suspendu suspendue hospitalise hospitalisee enattente enpause conge enconge "
            + "arretmaladie suspendido suspendida hospitalizado hospitalizada ingresado ingresada baja bajatemporal "
            + "pendiente vacaciones"),
        (Status.Ended, "discharged inactive notactive closed ended finished ceased terminated cancelled canceled left "
            + "leaver former archived resigned retired transferred moved movedaway no n false 0 "
            + "dimesso dimessa cessato cessata chiuso chiusa concluso conclusa inattivo inattiva nonattivo annullato "
            + "trasferito trasferita entlassen inaktiv beendet gekundigt ausgeschieden storniert nein sorti "
            + "sortie inactif termine terminee cloture annule non inactivo inactiva bajadefinitiva finalizado "
            + "finalizada cancelado cancelada"),
        (Status.Dead, "deceased dead died rip passedaway deceduto deceduta defunto defunta verstorben gestorben decede "
            + "decedee dcd deces fallecido fallecida exitus"),
    }.SelectMany(one => Words.List(one.Words), (one, word) => (word, one.Status)).ToDictionary();

    private static readonly HashSet<string> Granted = Words.Set("approved confirmed booked taken active ongoing yes "
        + "sick offsick holiday vacation leave onleave annualleave hospital inhospital respite away approvato "
        + "approvata ferie malattia ricoverato genehmigt urlaub krank krankenhaus valide validee conge maladie "
        + "aprobado aprobada vacaciones");

    private static readonly HashSet<string> Withdrawn = Words.Set("cancelled canceled rejected declined denied "
        + "withdrawn no annullato annullata respinta rifiutata storniert abgelehnt annule annulee refuse refusee "
        + "cancelado cancelada rechazado rechazada denegada");

    /// <summary>Whether an absence takes place; null where that is open, as for one that is only requested.</summary>
    public static bool? OfAbsence(string text) =>
        Granted.Contains(Words.Squeeze(text)) ? true : Withdrawn.Contains(Words.Squeeze(text)) ? false : null;

    /// <summary>Null for words that are not known. A date may follow them, as in "Died 3/11/2026".</summary>
    public static Status? Read(string text)
    {
        string word = Words.Squeeze(text);
        string bare = word.TrimEnd("0123456789".ToCharArray());
        return Meanings.TryGetValue(word, out Status status) ? status
            : Meanings.GetValueOrDefault(bare) is Status.Dead or Status.Ended && bare.Length > 2 ? Meanings[bare]
            : text is "-" ? Status.Unsaid
            : null;
    }

    /// <summary>Whether a remark is nothing but a word that the person has died or been discharged.</summary>
    public static bool IsFarewell(string text) => text.Length <= 40 && text.Any(char.IsLetter)
        && (Read(text) == Status.Dead || Words.Squeeze(text) is "discharged" or "dimesso" or "dimessa" or "entlassen");

    public static bool MentionsDeath(string text) =>
        Words.Of(text).Any(word => Meanings.GetValueOrDefault(word) == Status.Dead);
}
