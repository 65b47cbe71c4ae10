using Hhc.Planning.Engine;
using Hhc.Planning.Patterns;

namespace Hhc.Planning.Absences;

/// <summary>
/// What is left of a date, as a model for the engine: each visit still to be made is a need of its own, and each shift
/// starts where its finished visits end.
/// </summary>
internal sealed class RestOfDay
{
    private readonly Agenda agenda;
    private readonly Dictionary<DueVisit, NeedTerms> needs = [];
    private readonly int day;

    public RestOfDay(Agenda agenda)
    {
        this.agenda = agenda;
        day = (int)agenda.Dated.Day;
        DueVisit[][] byPatient = [.. agenda.Visits.GroupBy(visit => visit.Patient.Id, (_, own) => own.OrderBy(visit => visit.Index).ToArray())];
        Problem problem = agenda.Dated.Of([]);
        Model = new Model(
            problem with
            {
                Patients = [.. byPatient.Select(OpenPartOf)],
                Policy = problem.Policy with
                {
                    Objective = Objective.Travel,
                    Serve = ServePolicy.Visit,
                    Continuity = Continuity.None,
                    MaxOperators = null,
                    Costs = problem.Policy.Costs with { MaxLateness = 0 },
                },
            },
            null);
        Model.Tariff.HoldTimes();
        foreach ((DueVisit[] visits, PatientTerms patient) in byPatient.Zip(Model.Patients))
        {
            foreach ((DueVisit visit, NeedTerms need) in visits.Where(visit => !visit.IsFinished).Zip(patient.Needs))
            {
                Describe(visit, needs[visit] = need);
            }

            // A patient with nothing open is there only as the place where a shift goes on from.
            patient.GiveUp(need => need.Told is null || need.Opens > need.Closes, ServePolicy.Visit);
        }

        Visits = needs.ToDictionary(pair => pair.Value.Number, pair => pair.Key);
        Pasts = [.. agenda.Duties.Select(duty => new Past(agenda, duty))];
        foreach ((int op, Past past) in Pasts.Index())
        {
            Model.Shifts[(op * Model.Days) + day] = past.RestOf(Model.Shifts[(op * Model.Days) + day], Model);
        }
    }

    public Model Model { get; }

    /// <summary>By the numbers of their needs.</summary>
    public Dictionary<int, DueVisit> Visits { get; }

    /// <summary>For each operator.</summary>
    public Past[] Pasts { get; }

    public static Away[] InTicks(IEnumerable<Window> away) =>
    [
        .. away.OrderBy(each => each.From).Select(each => new Away(
            Math.Min(Ticks.Never, Ticks.Limit(each.From + DatedProblem.Slack)), Ticks.Limit(Math.Ceiling(each.To * 100) / 100))),
    ];

    /// <summary>Gives each operator what they expect, or as much of it as fits, and notes what each visit can lose.</summary>
    public Snapshot Load()
    {
        HashSet<DueVisit> stay = [.. needs.Keys.Where(CanStay)];
        foreach ((DueVisit visit, NeedTerms need) in needs)
        {
            need.MissLoss = !stay.Contains(visit) ? Losses.Newcomer : visit.IsPromised ? Losses.Settled : Losses.Displaced;
            if (stay.Contains(visit))
            {
                int[] operators = [.. Enumerable.Repeat(need.Told!.Operator, Model.Days)];
                need.Promise = new Promise(operators, [], 0, visit.IsPromised ? Losses.Displaced : Losses.OtherOperator);
            }
        }

        Array.ForEach(Model.Patients, patient => patient.Sum());
        FrozenTour[] tours = Snapshot.Empty(Model).Tours;

        // One whose partner or first visit must be placed anew is placed with it, and its promise brings it back.
        IEnumerable<DueVisit> loaded = needs.Keys.Where(visit => stay.Contains(visit)
            && !visit.Others.Any(other => needs.ContainsKey(other) && !stay.Contains(other) && visit.DependsOn(other)));
        foreach (IGrouping<int, DueVisit> own in loaded.OrderBy(visit => (visit.Expected.Start, PlaceOf(visit)))
            .GroupBy(visit => needs[visit].Told!.Operator))
        {
            tours[(own.Key * Model.Days) + day] = new FrozenTour(
                [.. own.Select(visit => needs[visit].Number)],
                [.. own.Select(visit => TakesTurns(needs[visit]) ? needs[visit].Told!.Start - Ticks.Rounding : 0)]);
        }

        return Repair.Lawful(new Snapshot(Model, tours));

        static bool TakesTurns(NeedTerms need) => need.Links.Any(link => link.Kind == LinkKind.EitherFirst);
    }

    /// <summary>Whether an operator with nothing else left to do would have the time for a visit.</summary>
    public bool FitsAlone(Solution empty, Duty duty, DueVisit visit)
    {
        Mark mark = empty.Mark();
        bool fits = needs[visit].Group != NeedTerms.NoGroup;
        if (fits)
        {
            empty.Add(needs[visit], empty.TourOf(Model.OperatorIndex[duty.Id], day), 0);
            fits = empty.Settle() && empty.Sums.IsLawful;
        }

        empty.RollBack(mark);
        return fits;
    }

    private Patient OpenPartOf(DueVisit[] visits)
    {
        Patient patient = visits[0].Patient;
        List<DueVisit> open = [.. visits.Where(visit => !visit.IsFinished)];
        int? Renumbered(int? link) => open.FindIndex(visit => visit.Index == link) is >= 0 and int at ? at : null;
        return patient with
        {
            Operator = null,
            Continuity = null,
            MaxOperators = null,
            VisitsPerDay = Pattern.MostNeeds,
            Needs = open.Count == 0 ? [new Need { Visits = 1 }] :
            [
                .. open.Select(visit => visit.Need with
                {
                    Visits = 1,
                    Days = null,
                    MinGapDays = null,
                    Operator = visit.Pin,
                    With = Renumbered(visit.Need.With),
                    After = Renumbered(visit.Need.After),
                }),
            ],
        };
    }

    private void Describe(DueVisit visit, NeedTerms need)
    {
        const double Midnight = 24 * 60;
        need.Crew = need.Role.Crew = Model.Crews.For(visit.Patient, visit.Need, visit.Pin);
        need.Told = new Told(
            Model.OperatorIndex.GetValueOrDefault(visit.Expected.Operator, Model.Nobody),
            Ticks.Limit(visit.Expected.Start),
            Model.OperatorIndex.GetValueOrDefault(visit.Told ?? "", Model.Nobody),
            [.. agenda.Duties.Select(duty => visit.Known.Contains(duty.Id) || duty.Id == visit.Told || duty.Id == visit.Expected.Operator)]);
        DueVisit[] finished = [.. visit.Others.Where(other => other.IsFinished)];
        need.Away = InTicks(visit.PatientAway.Concat(finished.Where(other => other.Group != visit.Group)
            .Select(other => new Window(other.Expected.Start, other.Expected.Start + other.Need.Minutes))));
        need.Opens = Math.Max(need.Opens, Ticks.Duration(agenda.Now ?? 0));
        if (need.Closes == Ticks.Never && agenda.Duties.All(duty => duty.Operator.Shift is null or { To: double.PositiveInfinity }))
        {
            // Where nothing else ends the day, no visit is put off into the next.
            need.Closes = Math.Max(need.Opens, Ticks.Limit(Math.Max(Midnight, visit.Expected.Start + DatedProblem.Slack)));
        }

        if (Array.Find(finished, other => other.Index == visit.Need.Link) is { } first)
        {
            Window gap = visit.Need.With is not null ? new Window(0, 0) : visit.Need.Gap ?? new Window(first.Need.Minutes, double.PositiveInfinity);
            need.Opens = Math.Max(need.Opens, Ticks.Duration(first.Expected.Start + gap.From) - Ticks.Rounding);
            need.Closes = Math.Min(need.Closes, Ticks.Limit(first.Expected.Start + gap.To) + Ticks.Rounding);
        }
    }

    private bool CanStay(DueVisit visit) => needs[visit].IsServable && agenda.DutyOf(visit.Expected.Operator) is { } duty
        && duty.MayMake(visit) && !duty.IsAwayFor(visit, visit.Expected.Start) && !(visit.Expected.Start < agenda.Now);

    /// <summary>Orders visits that were told the same start.</summary>
    private int PlaceOf(DueVisit visit) => agenda.DutyOf(visit.Expected.Operator)?.Expected?.Stops
        .TakeWhile(stop => (stop.Patient, stop.Need) != (visit.Patient.Id, visit.Index)).Count() ?? 0;
}
