using Hhc.Planning.Calendars;
using Hhc.Planning.Engine;
using Hhc.Planning.Patterns;
using Hhc.Planning.Plans;

namespace Hhc.Planning.Assignment;

/// <summary>
/// An earlier dated plan as it stands now, visit by visit: what is over, what is locked or told, and what is merely
/// planned. It loads as much of that into a model as is still lawful.
/// </summary>
internal sealed class EarlierDates
{
    private readonly Model model;

    /// <summary>For each need, the calendar that its order gives it.</summary>
    private readonly Calendar[] ordered;

    /// <summary>For each need, the due days of its visits that are over or cancelled.</summary>
    private readonly ulong[] over;

    /// <summary>The hours of the days that have since been given a told visit's.</summary>
    private readonly Dictionary<EarlierVisit, Hours[]?> menus = [];

    /// <param name="model">It is changed.</param>
    /// <param name="plan">As <see cref="VisitIds.Aligned"/> leaves it.</param>
    /// <param name="now">Null where nothing is over or told.</param>
    public EarlierDates(Model model, Plan plan, DateTime? now)
    {
        (this.model, Plan, Now) = (model, plan, now);
        ordered = Array.ConvertAll(model.Needs, need => need.Course!.Calendar);
        over = new ulong[model.Needs.Length];
        EarlierVisit[] all = [.. Read(plan.Tours, isPlanned: true)];
        Facts = Array.FindAll(all, visit => visit.Hold == Hold.Past);
        Visits = [.. all.Where(visit => visit.Hold != Hold.Past && model.Timeline.Has(visit.Day))];
        Bygones = new Bygones(model, now, Facts);
        Earlier = [.. Remembered(all)];
        Cancelled = [.. plan.Cancelled.Where(Cancel)];
        foreach (EarlierVisit visit in all.Where(visit => model.Timeline.Has(visit.DueDay)))
        {
            over[visit.Need.Number] |= visit.Hold == Hold.Past ? 1UL << visit.DueDay : 0;
            visit.Course.Earlier |= 1UL << visit.DueDay;
        }

        foreach (MissedVisit missed in plan.Missed)
        {
            NeedOf(missed.Patient, missed.Need)?.Course!.Earlier |= BitOf(missed.Date);
        }

        Array.ForEach(model.Needs, need => need.Course!.Earlier &= need.Course.Open);
    }

    public Plan Plan { get; }

    public DateTime? Now { get; }

    public Bygones Bygones { get; }

    public EarlierVisit[] Facts { get; }

    /// <summary>Those that are still to come within the horizon, tour by tour and in order.</summary>
    public List<EarlierVisit> Visits { get; }

    /// <summary>For <see cref="Plan.Earlier"/>.</summary>
    public IReadOnlyList<OrderedVisit> Earlier { get; }

    /// <summary>The cancellations that still concern a visit.</summary>
    public IReadOnlyList<OrderedVisit> Cancelled { get; }

    public NeedTerms? NeedOf(string patient, int need) => model.PatientIndex.TryGetValue(patient, out int index)
        ? model.Patients[index].Needs.ElementAtOrDefault(need)
        : null;

    /// <summary>Adds tours to start from, which nobody expects.</summary>
    public void Suggest(IEnumerable<Tour> tours) => Visits.AddRange(Read(tours, isPlanned: false)
        .Where(visit => model.Timeline.Has(visit.Day) && visit.Stop.Start >= Bygones.ClockOf(visit.Day)));

    /// <summary>A told or locked visit that cannot stay is displaced, and the rest are then loaded again.</summary>
    public Snapshot Load()
    {
        foreach (EarlierVisit next in Visits.Where(visit => visit.Shift != Model.Nobody)
            .DistinctBy(visit => visit.Shift))
        {
            if (next.Hold != Hold.Suggested && Bygones.ClockOf(next.Day) > 0)
            {
                Bygones.SetOff(next);
            }
        }

        ILookup<int, EarlierVisit> byPatient = Visits.ToLookup(visit => visit.Need.Patient);
        IEnumerable<PatientTerms> changed = model.Patients;
        var overrides = new Overrides(model);
        while (true)
        {
            foreach (PatientTerms patient in changed)
            {
                Pin(patient, [.. byPatient[patient.Index]]);
            }

            overrides.Widen(Visits);
            Snapshot lawful = Repair.Lawful(Frozen(), KeptOrder.Mend);
            List<EarlierVisit> lost = Visits.FindAll(visit => visit.IsPinned && !IsWhole(lawful, visit));
            if (lost.Count == 0)
            {
                return lawful;
            }

            lost.ForEach(visit => visit.IsDisplaced = true);
            changed = [.. lost.Select(visit => model.Patients[visit.Need.Patient]).Distinct()];
        }
    }

    /// <summary>Holds a visit's day to the time that was told, or lets it have its own hours again.</summary>
    public void HoldTime(EarlierVisit visit, bool holds)
    {
        if (menus.Remove(visit, out Hours[]? own))
        {
            visit.Course.SetMenu(visit.Day, own);
        }

        if (holds)
        {
            Band told = visit.AsTold();
            Hours hours = visit.Need.HoursNear(visit.Day, visit.Start, visit.Forces(Rules.Window) ? Band.Any : told);
            menus[visit] = visit.Course.Menus?[visit.Day];
            visit.Course.SetMenu(
                visit.Day,
                [visit.Forces(Rules.Window)
                    ? new Hours(told.From, model.HasSoftWindows ? hours.Due : told.To, told.To)
                    : hours]);
        }

        visit.Need.Flag();
    }

    private bool IsWhole(Snapshot snapshot, EarlierVisit visit) =>
        Bits.Has(snapshot.Ledger.Made(visit.Need), visit.Day) && Array.TrueForAll(
            model.Patients[visit.Need.Patient].Needs,
            other => !Bits.Has(visit.Need.Requires, other.Index) || !model.Timeline.Has(visit.DueDay)
                || !Bits.Has(other.Course!.Open, visit.DueDay)
                || Bits.Has(snapshot.Ledger.Made(other) | other.Course.Past, visit.Day));

    private IEnumerable<EarlierVisit> Read(IEnumerable<Tour> tours, bool isPlanned) =>
        from tour in tours
        where tour.Date is not null
        from stop in tour.Stops
        let need = NeedOf(stop.Patient, stop.Need)
        where need is not null
        select new EarlierVisit(model, tour, stop, need, isPlanned ? HoldOf(tour, stop) : Hold.Suggested);

    private Hold HoldOf(Tour tour, Stop stop) =>
        (tour.Date!.Value.ToDateTime(TimeOnly.MinValue).AddMinutes(stop.Start) - Now)?.TotalHours switch
        {
            < 0 => Hold.Past,
            _ when stop.Locked => Hold.Locked,
            { } hours when hours <= model.Problem.Policy.NoticeHours || stop.Told is not null => Hold.Told,
            _ => Hold.Planned,
        };

    private ulong BitOf(DateOnly? date) =>
        date is { } known && model.Timeline.Has(model.Timeline.DayOf(known)) ? 1UL << model.Timeline.DayOf(known) : 0;

    private bool Cancel(OrderedVisit visit)
    {
        if (NeedOf(visit.Patient, visit.Need) is not { IsServable: true, Course: { } course } need
            || (BitOf(visit.Date) & course.Open & ~course.Past) is not (not 0 and ulong bit))
        {
            return false;
        }

        (over[need.Number], course.Cancelled, course.Earlier) =
            (over[need.Number] | bit, course.Cancelled | bit, course.Earlier | bit);
        return true;
    }

    /// <summary>
    /// The visits that were made and that no tour can show, as far as the dates of others depend on them.
    /// </summary>
    private IEnumerable<OrderedVisit> Remembered(EarlierVisit[] all)
    {
        IEnumerable<OrderedVisit> unshown = all
            .Where(visit => visit.Day < 0
                || (visit.Hold == Hold.Past && (visit.Operator == Model.Nobody || visit.DueDay < 0)))
            .Select(
                visit => new OrderedVisit(visit.Stop.Patient, visit.Stop.Need, visit.Stop.Due ?? visit.Tour.Date!.Value)
                {
                    Visit = visit.Stop.Visit,
                })
            .Concat(Plan.Earlier).Concat(Plan.Cancelled.Where(visit => visit.Date < model.Timeline.First));
        foreach (IGrouping<NeedTerms?, OrderedVisit> own in unshown.GroupBy(visit => NeedOf(visit.Patient, visit.Need)))
        {
            foreach (OrderedVisit visit in own.Key is null
                ? []
                : own.Where(visit => BitOf(visit.Date) != 0).DistinctBy(visit => visit.Date))
            {
                over[own.Key!.Number] |= BitOf(visit.Date);
                yield return visit;
            }

            Recurrence? rule = own.Key is { Leads: true } leader ? ordered[leader.Number].Rule : null;
            if (rule is not null
                && own.Where(visit => visit.Date < model.Timeline.First).MaxBy(visit => visit.Date) is { } last
                && (rule.Once || rule.Every > 1 || rule.MinGap > 1 || rule.FirstOn != 0))
            {
                ordered[own.Key!.Number] = model.Calendars.Of(Settlement.After(rule, last.Date, model.Timeline));
                yield return last;
            }
        }
    }

    /// <summary>
    /// Notes in a patient's courses what is settled and what is pinned, and fits their calendars to it.
    /// </summary>
    private void Pin(PatientTerms patient, EarlierVisit[] visits)
    {
        foreach (NeedTerms need in patient.Needs)
        {
            (need.Course!.Settled, need.Course.Pinned, need.Course.Locked) = (over[need.Number], 0, 0);
        }

        // A visit that a pinned one cannot do without is held as firmly.
        foreach (EarlierVisit visit in visits.Where(visit => visit.Hold == Hold.Planned && Array.Exists(visits, other =>
            other.IsPinned && other.Day == visit.Day && Bits.Has(other.Need.Requires, visit.Need.Index))))
        {
            visit.Hold = Hold.Told;
        }

        foreach (EarlierVisit visit in visits.Where(visit => visit.Hold >= Hold.Told)
            .OrderBy(visit => (visit.Hold != Hold.Locked, visit.Day)))
        {
            HoldTime(visit, false);
            visit.IsDisplaced = visit.IsDisplaced || !IsOrdered(patient, visit) || !MayStay(visit);
            HoldTime(visit, visit.IsPinned);
            if (visit.IsPinned)
            {
                bool isLocked = visit.Hold == Hold.Locked;
                visit.Course.Pinned |= visit.Bit;
                visit.Course.Locked |= isLocked ? visit.Bit : 0;
                visit.Course.Settled |= isLocked && model.Timeline.Has(visit.DueDay) ? 1UL << visit.DueDay : 0;
            }
        }

        foreach (NeedTerms need in patient.Needs)
        {
            ulong held = !need.Leads ? 0 : patient.Needs.Where(other => other.Leader == need).Aggregate(
                0UL, (days, other) => days | other.Course!.Settled | (other.Course.Pinned & ~other.Course.Locked));
            need.Course!.Calendar = need.Leads
                ? Settlement.Around(model, need, ordered[need.Number], held)
                : need.Leader.Course!.Calendar;
        }

        patient.Sum();
    }

    /// <summary>Whether the order still has room for a visit, beside those that are held already.</summary>
    private bool IsOrdered(PatientTerms patient, EarlierVisit visit)
    {
        Course course = visit.Course;
        Calendar calendar = ordered[visit.Need.Leader.Number];
        Timeline timeline = model.Timeline;
        bool isDueHere = timeline.Has(visit.DueDay);
        ulong held = course.Settled | (course.Pinned & ~course.Locked);
        ulong span =
            calendar.Rule.Once ? ulong.MaxValue : isDueHere ? timeline.Weeks[timeline.WeekOf(visit.DueDay)] : 0;
        bool isOnItsDays = visit.Hold == Hold.Locked
            || Array.Exists(calendar.Rule.Sets, set => Bits.Has((ulong)set, timeline.WeekdayOf(visit.Day)));
        int sameDay =
            patient.Needs.Count(need => need.Leads && Bits.Has(need.Course!.Pinned | need.Course.Past, visit.Day));
        return visit.Need.IsServable && isOnItsDays && (!calendar.Rule.Once || !isDueHere || calendar.Rule.Open != 0)
            && (Bits.Has(course.Open, visit.Day) || visit.Forces(Rules.Pattern))
            && (!isDueHere || (Bits.Has(course.Open & ~held, visit.DueDay)))
            && !Bits.Has(course.Pinned | course.Past, visit.Day)
            && Bits.Count(held & span) < Settlement.MostIn(calendar, visit.Need.Leader)
            && (!visit.Need.Leads || sameDay < patient.VisitsPerDay || visit.Forces(Rules.Pattern));
    }

    private bool MayStay(EarlierVisit visit)
    {
        if (visit.Shift == Model.Nobody || !model.Operators[visit.Operator].Works(visit.Day))
        {
            return false;
        }

        Patient patient = model.Problem.Patients[visit.Need.Patient];
        Crew crew = !visit.Forces(Rules.Pin) && !visit.Forces(Rules.Refusal)
            ? visit.Need.CrewOn(visit.Day)
            : model.Crews.For(
                visit.Forces(Rules.Refusal) ? patient with { Refuses = null } : patient,
                patient.Needs[visit.Need.Index], null);
        bool isTimed = visit.Hold < Hold.Told || visit.IsDisplaced || visit.Forces(Rules.Window)
            || !visit.Need.HoursNear(visit.Day, visit.Start, visit.AsTold()).IsEmpty;
        return crew.Has[visit.Operator] && isTimed;
    }

    /// <summary>The tours with every visit that may be where it was, whether or not it fits there.</summary>
    private Snapshot Frozen()
    {
        ulong[] taken = Array.ConvertAll(model.Needs, need => need.Course!.Pinned | need.Course.Settled);
        List<EarlierVisit> staying = Visits.FindAll(visit => visit.IsPinned || (!visit.IsDisplaced && Takes(visit)));
        Dictionary<NeedTerms, Band> bands = staying
            .Where(visit => visit.Course.Steady < Ticks.Never && visit.Hold != Hold.Locked)
            .GroupBy(visit => visit.Need)
            .ToDictionary(own => own.Key, own => KeptHours.BandOf(own.Key, own.Select(visit => visit.Start)));
        FrozenTour[] tours = Snapshot.Empty(model).Tours;
        foreach (IGrouping<int, EarlierVisit> tour in staying.GroupBy(visit => visit.Shift))
        {
            tours[tour.Key] = KeptHours.TourOf(
                [.. tour.Select(visit => (visit.Need, visit.Start, Hours: HoursOf(visit)))
                    .Where(stop => !stop.Hours.IsEmpty)]);
        }

        return new Snapshot(model, tours);

        bool Takes(EarlierVisit visit)
        {
            PatientTerms patient = model.Patients[visit.Need.Patient];
            bool takes = patient.IsServable && visit.Need.IsServable && MayStay(visit)
                && Bits.Has(visit.Course.Possible & ~taken[visit.Need.Number], visit.Day)
                && (!visit.Need.Leads || patient.Needs.Length == 1 || patient.VisitsPerDay > patient.Needs.Count(need =>
                    need.Leads && Bits.Has((taken[need.Number] & ~need.Course!.Settled)
                        | need.Course.Pinned | need.Course.Past, visit.Day)));
            taken[visit.Need.Number] |= takes ? visit.Bit : 0;
            return takes;
        }

        Hours HoursOf(EarlierVisit visit)
        {
            if (!visit.Need.ChoosesOn(visit.Day))
            {
                return visit.Need.Menu[0];
            }

            Band band = visit.Hold == Hold.Locked ? Band.Any : bands.GetValueOrDefault(visit.Need, Band.Any);
            Hours hours = visit.Need.HoursNear(visit.Day, visit.Start, band);
            return visit.IsPinned && hours.DistanceTo(visit.Start) > Ticks.Rounding | hours.IsEmpty
                ? visit.Need.MenuOn(visit.Day)[0]
                : hours;
        }
    }
}
