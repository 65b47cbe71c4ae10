using Hhc.Exchange.Exports;
using Hhc.Planning.Ahead;
using Hhc.Planning.Live;
using Hhc.Services.Intake.Api;
using Hhc.Services.Intake.Districts;
using Hhc.Services.Intake.Visits;
using static Hhc.Planning.Validation.Wording;

namespace Hhc.Services.Intake.Ahead;

/// <summary>A patient changes district. They are admitted first, so they are never in neither.</summary>
internal sealed record Transfer(string From, string To, string Id, string NewId) : Passage(From, To, Id, NewId)
{
    /// <summary>The first date in the new district; null between standing weeks.</summary>
    public DateOnly? Starts { get; init; }

    /// <summary>The operator chosen there; null for any.</summary>
    public string? Operator { get; init; }

    /// <summary>The keys of the needs with one visit in all, which the old district makes before that date.</summary>
    public IReadOnlyList<string> Done { get; init; } = [];

    public static Transfer Of(DistrictView from, string id, TransferBody body, TimeProvider clock)
    {
        DateOnly? starts =
            from.Problem.Horizon is null ? null : body.Starts ?? clock.TodayIn(from.Problem.TimeZone).AddDays(1);
        Plan? plan = starts is null ? null : VisitReader.PlanOf(from).Plan.Only(patient => patient == id);
        HashSet<int> made = plan is null ? [] :
        [
            .. Appointments.In(plan.Tours).Where(visit => visit.Date < starts).Select(visit => visit.Need),
            .. plan.Earlier.Concat(plan.Cancelled).Select(visit => visit.Need),
        ];
        IEnumerable<(int Index, Need Item)> needs = from.District.FindPatient(id)?.Needs.Index() ?? [];
        return new Transfer(from.Id, body.To, id, body.Id ?? id)
        {
            Starts = starts,
            Operator = body.Operator,
            Done = [.. needs.Where(one => one.Item.Once && made.Contains(one.Index))
                .Select(one => one.Item.KeyAt(one.Index))],
        };
    }

    /// <summary>Pins and wishes stay behind, since an id may mean someone else in another district.</summary>
    public static Patient Arriving(Patient patient, Problem district, string id) => patient.Knowing(_ => false) with
    {
        Id = id,
        Location = district.Travel is MatrixTravel { Source: null }
            ? patient.Location.OwnedBy(patient.Id)
            : patient.Location with { Place = null },
    };

    /// <summary>The care that is left to give from the first date on.</summary>
    public Patient Rest(Patient patient)
    {
        bool IsLeft(int at) => !Done.Contains(patient.Needs[at].KeyAt(at)) && !(patient.Needs[at].Ends < Starts)
            && (patient.Needs[at].Link is not { } leader || IsLeft(leader));

        List<int> left = [.. Enumerable.Range(0, patient.Needs.Count).Where(IsLeft)];
        int? Moved(int? link) => link is { } at ? left.IndexOf(at) : null;
        return patient with
        {
            Starts = patient.Starts > Starts ? patient.Starts : Starts,
            Needs =
            [
                .. left.Select(at => patient.Needs[at]).Select(need => need with
                {
                    With = Moved(need.With),
                    After = Moved(need.After),
                    FirstBy = need.FirstBy < Starts ? null : need.FirstBy,
                }),
            ],
        };
    }

    public override (string First, string Second) Order() => (To, From);

    public override bool IsComplete(District from, District to) =>
        to.FindPatient(NewId) is not null
        && (from.FindPatient(Id) is { } patient ? HasLeft(patient) : from.HasSeen(new PatientDischarged(Id)));

    public override void Require(District from, District to)
    {
        Patient patient = from.FindPatient(Id) ?? throw Refusal.Nobody("patient", Id);
        if (patient.Ends < Starts || Rest(patient).Needs.Count == 0)
        {
            throw new Refusal(409, "starts", $"The patient has no care to be given from {Starts:O} on.");
        }

        if (to.FindPatient(NewId) is not null)
        {
            throw Taken();
        }
    }

    public override IEnumerable<Edit> Begin(District first, District second)
    {
        if (second.FindPatient(Id) is not { } patient || HasLeft(patient))
        {
            return [];
        }

        Patient arriving = Arriving(Rest(patient), first.State.Problem, NewId);
        if (first.FindPatient(NewId) is { } known)
        {
            bool isSame = known.Name == arriving.Name
                && known.Location with { Place = null } == arriving.Location with { Place = null };
            return isSame ? PeopleEdits.Put(known, arriving) : throw Taken();
        }

        return
        [
            .. PeopleEdits.Put(null, arriving),
            .. (second.State.Problem.Absences ?? []).Where(away => away.Patient == Id && !(away.Last < Starts))
                .Select(away => AbsenceEdits.Recorded(away with { Patient = NewId })),
            .. Operator is null ? [] : (Edit[])[PeopleEdits.Move(first, arriving, new Move(Operator))],
        ];
    }

    /// <summary>
    /// On dates the old district keeps the patient, with a last date, for the visits that it has made.
    /// </summary>
    public override IEnumerable<Edit> Finish(District first, District second) =>
        second.FindPatient(Id) is not { } patient || HasLeft(patient) ? []
        : first.FindPatient(NewId) is null
            ? throw new Refusal(409, "to", $"The patient was discharged from {Quote(To)} meanwhile, and stays here.")
        : Starts is not { } starts || patient.Starts >= starts ? [new PatientDischarged(Id)]
        : PeopleEdits.Put(patient, patient with { Ends = starts.AddDays(-1) });

    public override IEnumerable<Edit> Undo(District first) =>
        first.FindPatient(NewId) is null ? [] : [new PatientDischarged(NewId)];

    private bool HasLeft(Patient patient) => patient.Ends < Starts;

    private Refusal Taken() => new(409, "id",
        $"District {Quote(To)} has a patient with the id {Quote(NewId)}. Give another \"id\" for them to have there.");
}
