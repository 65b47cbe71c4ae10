using Hhc.Planning.Assignment;
using Hhc.Planning.Engine;
using Hhc.Planning.Patterns;
using Hhc.Planning.Routing;
using Hhc.Planning.Validation;

namespace Hhc.Planning.Absences;

/// <summary>
/// What is left of a date, as a model for the engine: each visit still to be made is a need of its own, and each shift
/// starts where its finished visits end.
/// </summary>
internal sealed class RestOfDay
{
    /// <summary>Of two visits that cannot both be covered, the one that is longer by this much comes first.</summary>
    private const double TellingMinutes = 10;

    private readonly Agenda agenda;
    private readonly Dictionary<DueVisit, NeedTerms> needs = [];

    /// <summary>By the numbers of their needs.</summary>
    private readonly Dictionary<int, DueVisit> due = [];
    private readonly int day;

    public RestOfDay(Agenda agenda)
    {
        this.agenda = agenda;
        day = (int)agenda.Dated.Day;
        DueVisit[][] byPatient =
        [
            .. agenda.Visits.GroupBy(visit => visit.Patient.Id)
                .Select(own => own.OrderBy(visit => visit.Index).ToArray()),
        ];
        Problem problem = agenda.Dated.Of([]);
        Model = new Model(
            problem with { Patients = [.. byPatient.Select(OpenPartOf)], Policy = ForOneDay(problem.Policy) }, null);
        Model.Tariff.HoldTimes();
        foreach ((DueVisit[] visits, PatientTerms patient) in byPatient.Zip(Model.Patients))
        {
            foreach ((DueVisit visit, NeedTerms need) in visits.Where(visit => !visit.IsFinished).Zip(patient.Needs))
            {
                (needs[visit], due[need.Number]) = (need, visit);
                need.Crew = need.Role.Crew = Model.Crews.For(visit.Patient, visit.Need, visit.Pin);
                need.Told = ToldOf(visit);
                NarrowHours(visit, need);
            }

            // A patient with nothing open is there only as the place where a shift goes on from.
            patient.GiveUp(need => need.Told is null || need.Opens > need.Closes, ServePolicy.Visit);
        }

        Pasts = new Past[agenda.Duties.Count];
        foreach ((int op, Duty duty) in agenda.Duties.Index())
        {
            DueVisit[] over = Finished(duty);
            var workday =
                new Workday(duty.Operator, duty.Operator.Hours, duty.Home, Model.Operators[op].End, duty.Expected);
            Pasts[op] = new Past(
                agenda.Map, workday, [.. over.Select(visit => visit.At(visit.Expected.Start))], agenda.Now ?? 0);
            ref Shift shift = ref Model.Shifts[(op * Model.Stride) + day];
            shift = Pasts[op].RestOf(shift, over is [.., var last] ? Model.PatientIndex[last.Patient.Id] : 0) with
            {
                Pace = Math.Max(1, duty.Pace),
                Away = ShiftTable.InTicks(duty.Away),
            };
        }
    }

    public Model Model { get; }

    /// <summary>For each operator.</summary>
    public Past[] Pasts { get; }

    /// <summary>An operator's visits that are over, in order.</summary>
    public DueVisit[] Finished(Duty duty) =>
    [
        .. agenda.Visits.Where(visit => visit.IsFinished && visit.Expected.Operator == duty.Id)
            .OrderBy(visit => (visit.Expected.Start, duty.PlaceOf(visit))),
    ];

    /// <summary>The visits that a snapshot gives an operator, in order.</summary>
    public DueVisit[] VisitsOf(Snapshot snapshot, int op) =>
        [.. snapshot.CaseloadOf(op)[day].Needs.Select(need => due[need])];

    /// <summary>Gives each operator as much of what they expect as fits, and notes what each visit can lose.</summary>
    public Snapshot Load()
    {
        HashSet<DueVisit> stay = [.. needs.Keys.Where(CanStay)];
        foreach ((DueVisit visit, NeedTerms need) in needs)
        {
            // One that has only now come to this date gives way to those that were told.
            Promise(visit, need, stay.Contains(visit) && visit.Told is not null);
        }

        Array.ForEach(Model.Patients, patient => patient.Sum());
        FrozenTour[] tours = Snapshot.Empty(Model).Tours;

        // One whose partner or first visit must be placed anew is placed with it, and its promise brings it back.
        bool Waits(DueVisit visit) =>
            visit.Others.Any(other => needs.ContainsKey(other) && !stay.Contains(other) && visit.DependsOn(other));
        IEnumerable<NeedTerms> loaded = needs.Keys.Where(visit => stay.Contains(visit) && !Waits(visit))
            .OrderBy(visit => (visit.Expected.Start, agenda.DutyOf(visit.Expected.Operator)!.PlaceOf(visit)))
            .Select(visit => needs[visit]);
        foreach (IGrouping<int, NeedTerms> own in loaded.GroupBy(need => need.Told!.Operator))
        {
            tours[(own.Key * Model.Stride) + day] = KeptHours.TourOf(
                [.. own.Select(need => (need, need.Told!.Start, need.HoursNear(day, need.Told.Start, Band.Any)))]);
        }

        return Repair.Lawful(new Snapshot(Model, tours));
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

    /// <summary>Each visit is covered or not on its own, by anyone, and nobody's week is balanced for a day.</summary>
    private static Policy ForOneDay(Policy policy) => policy with
    {
        Objective = Objective.Travel,
        Serve = ServePolicy.Visit,
        Continuity = Continuity.None,
        MaxOperators = null,
        Steady = null,
        Costs = policy.Costs with { MaxLateness = 0 },
    };

    /// <summary>A visit that can stay never gives way to one that cannot, and a cover that was told to none.</summary>
    private static void Promise(DueVisit visit, NeedTerms need, bool canStay)
    {
        if (!canStay)
        {
            long length = (long)(visit.Need.Minutes / TellingMinutes);
            need.MissLoss = Losses.Newcomer + Math.Min(length, Losses.OtherOperator - 1);
            return;
        }

        int[] operators = [.. Enumerable.Repeat(need.Told!.Operator, Model.Week)];
        need.MissLoss = visit.IsPromised ? Losses.Settled : Losses.Displaced;
        need.Promise = new Promise(operators, [], 0, visit.IsPromised ? Losses.Displaced : Losses.OtherOperator);
    }

    private static Patient OpenPartOf(DueVisit[] visits)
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
                    Steady = null,
                    Operator = visit.Pin,
                    With = Renumbered(visit.Need.With),
                    After = Renumbered(visit.Need.After),
                }),
            ],
        };
    }

    private Told ToldOf(DueVisit visit)
    {
        bool IsKnown(Duty duty) =>
            visit.Known.Contains(duty.Id) || duty.Id == visit.Told || duty.Id == visit.Expected.Operator;
        return new Told(
            Model.OperatorIndex.GetValueOrDefault(visit.Expected.Operator, Model.Nobody),
            Ticks.Limit(visit.Expected.Start),
            Model.OperatorIndex.GetValueOrDefault(visit.Told ?? "", Model.Nobody),
            [.. agenda.Duties.Select(IsKnown)]);
    }

    /// <summary>To what the time of day, the patient's absences and their finished visits leave.</summary>
    private void NarrowHours(DueVisit visit, NeedTerms need)
    {
        DueVisit[] finished = [.. visit.Others.Where(other => other.IsFinished)];
        need.Away = ShiftTable.InTicks(visit.PatientAway.Concat(finished.Where(other => other.Group != visit.Group)
            .Select(other => new Window(other.Expected.Start, other.Expected.Start + other.Need.Minutes))));
        need.Opens = Math.Max(need.Opens, Ticks.Duration(agenda.Now ?? 0));
        if (need.Closes == Ticks.Never && agenda.Duties.All(duty => double.IsInfinity(duty.Operator.Hours.To)))
        {
            // Where nothing else ends the day, no visit is put off into the next.
            double latest = Math.Max(Limits.DayMinutes, visit.Expected.Start + DatedProblem.Slack);
            need.Closes = Math.Max(need.Opens, Ticks.Limit(latest));
        }

        if (Array.Find(finished, other => other.Index == visit.Need.Link) is { } first)
        {
            Window gap = visit.Need.With is not null
                ? new Window(0, 0)
                : visit.Need.Gap ?? new Window(first.Need.Minutes, double.PositiveInfinity);
            need.Opens = Math.Max(need.Opens, Ticks.Duration(first.Expected.Start + gap.From) - Ticks.Rounding);
            need.Closes = Math.Min(need.Closes, Ticks.Limit(first.Expected.Start + gap.To) + Ticks.Rounding);
        }
    }

    private bool CanStay(DueVisit visit) => needs[visit].IsServable && !(visit.Expected.Start < agenda.Now)
        && agenda.DutyOf(visit.Expected.Operator) is { } duty
        && duty.IsAtWork && needs[visit].Crew.Has[Model.OperatorIndex[duty.Id]]
        && !duty.IsAwayFor(visit, visit.Expected.Start);
}
