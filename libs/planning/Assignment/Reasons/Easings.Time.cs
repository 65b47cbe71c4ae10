using Hhc.Planning.Calendars;
using Hhc.Planning.Engine;
using Hhc.Planning.Validation;
using static Hhc.Planning.Assignment.Omission;
using static Hhc.Planning.UnassignedReasons;
using static Hhc.Planning.Validation.Wording;

namespace Hhc.Planning.Assignment;

// The changes that give more time: to operators, and to the visit.
internal sealed partial class Easings
{
    /// <summary>A shift that is added begins and ends on a multiple of so many minutes.</summary>
    private const int HalfHour = 30;

    /// <summary>When a shift is added for a visit with no window.</summary>
    private const int Morning = 9 * 60;

    private static Window Earlier(Window span, int minutes) =>
        span with { From = Math.Max(0, Math.Floor(span.From) - minutes) };

    private static Window Later(Window span, int minutes) =>
        span with { To = Math.Min(Limits.ClockMinutes, Math.Ceiling(span.To) + minutes) };

    private static IEnumerable<Window> HoursOf(Operator op) => op.Shifts?.Select(shift => shift.Hours) ?? [op.Hours];

    private static Operator WithHours(Operator op, Func<Window, Window> change) => op.Shifts is null
        ? op with { Shift = change(op.Hours) }
        : op with { Shifts = [.. op.Shifts.Select(shift => shift with { Hours = change(shift.Hours) })] };

    /// <summary>Several windows change at the outer ends.</summary>
    private static Need WithWindow(Need need, Index which, Func<Window, Window> change)
    {
        Window[] windows = [.. need.AllWindows];
        windows[which] = change(windows[which]);
        return need.Windows is { Count: > 0 } ? need with { Windows = windows } : need with { Window = windows[0] };
    }

    private static string WindowOf(Need need, string end) => need.Windows?.Count > 1 ? $"{end} window" : "window";

    /// <summary>Words for each of an operator's own shifts that some visits take.</summary>
    private static string? ForEachShift(
        Operator op, TrialVisit[] visits, Func<int, string, TrialVisit[], string?> words)
    {
        string[] parts =
        [
            .. visits.Where(visit => visit.Shift.Number < (op.Shifts?.Count ?? 1)).GroupBy(
                visit => visit.Shift.Number,
                (number, own) => words(number, op.Shifts is null ? "the shift" : $"shift {number}", [.. own]))
                .OfType<string>(),
        ];
        return parts.Length == 0 ? null : string.Join("; and ", parts);
    }

    private void AddNightClock()
    {
        const double Day = Limits.DayMinutes;
        foreach (NeedTerms terms in omission.Needs.Where(need => patient.Needs[need.Index].Window is not null
            && team.Select(op => omission.Model.Operators[op])
                .Any(op => Trip.Direct(op, omission.Terms).IsMeantForNight(op, need))))
        {
            Window given = patient.Needs[terms.Index].Window!.Value;
            var night = new Window(given.From + Day, given.To + Day);
            Add(UnassignedReasons.Window, true,
                setting => setting.WithNeed(terms.Index, need => need with { Window = night }),
                (_, _) => [$"write the window of {Which(terms.Index)} as {Clock(night.From)} to {Clock(night.To)}"]);
        }
    }

    private void AddWorkingTime()
    {
        Add(NoCapacity, policy.Capacity == CapacityPolicy.Hard, setting => setting with { MayOverload = true },
            ForEachWhoComes((op, eased, visits) => ForEachShift(op, visits, (number, shift, own) =>
                Math.Ceiling(Ticks.ToMinutes(own.Max(visit => visit.Overload))) is > 0 and double more
                    ? $"raise the capacity of {(op.Shifts is null ? "" : $"{shift} of ")}{Who(op)} to "
                        + $"{Math.Ceiling(Rota.ShiftOf(eased, number)!.Value.Capacity + more)}, which is "
                        + $"{Count((long)more, "minute")} more, for {DaysOf(own.Where(one => one.Overload > 0))}"
                    : null)));
        Add(NoCapacity, staff.Any(op => op.WeeklyCapacity is not null),
            setting => setting.WithOperators(op => op with { WeeklyCapacity = op.WeeklyCapacity + Limits.Capacity }),
            ForEachWhoComes((op, eased, visits) =>
                eased.WeeklyCapacity - Ticks.ToMinutes(visits.Min(visit => visit.WeekRoom)) is { } work
                && work > op.WeeklyCapacity
                    ? $"raise the weeklyCapacity of {Who(op)} to {Math.Ceiling(work)}, which is "
                        + $"{Count((long)Math.Ceiling(work - op.WeeklyCapacity.Value), "minute")} more"
                    : null),
            Crowding.WeeklyCapacity);
        Graded(
            () => AddForOperators(null, op => op.MinRest > 0,
                (op, minutes) => op with { MinRest = Math.Max(0, Math.Floor(op.MinRest) - minutes) },
                (op, eased, _) => $"lower the minRest of {Who(op)} to {eased.MinRest}"),
            Crowding.Rest);
    }

    private void AddHeldTimes()
    {
        Graded(
            () => AddForNeeds(null, need => double.IsFinite(policy.SteadyOf(need)),
                (need, minutes) => need with { Steady = Math.Ceiling(policy.SteadyOf(need)) + minutes },
                (need, which) => $"set steady of {which} to {need.Steady}"),
            Crowding.Steady);
        if (!omission.Model.IsDated)
        {
            return;
        }

        var change = new Easing(
            (setting, minutes) => setting.WithPolicy(
                stated => stated with { ToldMinutes = Math.Ceiling(stated.ToldMinutes) + minutes }),
            (problem, _) => [$"raise the policy's toldMinutes to {problem.Policy.ToldMinutes}"]);
        Graded(
            () => all.AddRange(team.Any(op => HeldDays(op, omission.Expected.IsTold) != 0) ? [change] : []),
            Crowding.Told);
        bool IsLocked(NeedTerms need, int day) => need.Patient != omission.Terms.Index
            && omission.Expected.StopOf(need, day) is { Locked: true, Forced: null, Due: null };
        Add(null, team.Any(op => HeldDays(op, IsLocked) != 0), setting => setting with { Releases = true },
            ForEachWhoComes((op, _, visits) =>
                (HeldDays(team[visits[0].Operator], IsLocked) & BitsOf(visits)) is not 0 and ulong days
                    ? $"release the locked visits of {Who(op)} on {omission.Days(days)}"
                    : null),
            Crowding.Locked);
    }

    /// <summary>Of the days that could have a wanted visit, those on which an operator has one of some kind.</summary>
    private ulong HeldDays(int op, Func<NeedTerms, int, bool> isHeld)
    {
        Model model = omission.Model;
        ulong scope = omission.Needs.Aggregate(0UL, (days, need) => days | omission.Scope(need));
        return omission.Snapshot.CaseloadOf(op).Select((tour, at) => (tour.Needs, Day: at % model.Days))
            .Where(tour => Bits.Has(scope, tour.Day) && tour.Needs.Any(need => isHeld(model.Needs[need], tour.Day)))
            .Aggregate(0UL, (days, tour) => days | (1UL << tour.Day));
    }

    private void AddHours()
    {
        Graded(() =>
        {
            AddForOperators(null, op => HoursOf(op).Any(hours => hours.To < Limits.ClockMinutes),
                (op, minutes) => WithHours(op, hours => double.IsFinite(hours.To) ? Later(hours, minutes) : hours),
                (op, eased, visits) => ForEachShift(op, visits, (number, shift, _) =>
                    HoursOf(eased).ElementAt(number).To is double ends && ends > HoursOf(op).ElementAt(number).To
                        ? $"end {shift} of {Who(op)} at {Clock(ends)}"
                        : null));
            AddForNeeds(null, need => need.AllWindows is [.., { To: < Limits.ClockMinutes }],
                (need, minutes) => WithWindow(need, ^1, window => Later(window, minutes)),
                (need, which) =>
                    $"widen the {WindowOf(need, "last")} of {which} to end at {Clock(need.AllWindows[^1].To)}");
            AddForNeeds(null, need => need.AllWindows is [{ From: > 0 }, ..],
                (need, minutes) => WithWindow(need, 0, window => Earlier(window, minutes)),
                (need, which) =>
                    $"widen the {WindowOf(need, "first")} of {which} to start at {Clock(need.AllWindows[0].From)}");
            AddForOperators(null, op => HoursOf(op).Any(hours => hours.From > 0),
                (op, minutes) => WithHours(op, hours => Earlier(hours, minutes)),
                (op, eased, visits) => ForEachShift(op, visits, (number, shift, _) =>
                    HoursOf(eased).ElementAt(number).From is double starts
                        && starts < HoursOf(op).ElementAt(number).From
                        ? $"start {shift} of {Who(op)} at {Clock(starts)}"
                        : null));
        });
        AddForNeeds(null, need => need.Gap is not null,
            (need, _) => need with { Gap = new Window(0, double.PositiveInfinity) },
            (_, which) => $"open the gap of {which} to [0, null]");
    }

    /// <summary>One who has a single shift gets more days, and one who has a list of them gets another.</summary>
    private void AddShifts()
    {
        (Problem problem, Timeline timeline) = (omission.Problem, omission.Model.Timeline);
        ulong wanted = omission.Model.IsDated ? omission.Wanted.Aggregate((all, days) => all | days) : timeline.All;
        Dictionary<string, ulong> covered = team.ToDictionary(op => problem.Operators[op].Id, DaysCovered);
        IEnumerable<Weekday> More(Operator op) => problem.Days.Except(op.Days!).Where(day =>
            timeline.On(1 << (int)day) is ulong dates && (dates & wanted) != 0 && (dates & covered[op.Id]) == 0);
        AddForOperators(NoWorkingDay, op => op is { Shifts: null, Days: not null } && More(op).Any(),
            (op, _) => op with { Days = [.. op.Days!, .. More(op)] },
            (op, _, visits) => Weekdays(timeline.WeekdaysOf(BitsOf(visits)) & ~Patterns.Pattern.BitsOf(op.Days!))
                is not "" and var days
                ? $"add {days} to the days of {Who(op)}"
                : null);
        Dictionary<string, WorkShift[]> more = team.Where(op => problem.Operators[op].Shifts is not null).ToDictionary(
            op => problem.Operators[op].Id,
            op => Bits.In(wanted & ~covered[problem.Operators[op].Id])
                .Select(day => ShiftFor(omission.Model.Operators[op], day))
                .OfType<WorkShift>().ToArray());
        AddForOperators(NoWorkingDay, op => more.GetValueOrDefault(op.Id)?.Length > 0,
            (op, _) => op with { Shifts = [.. op.Shifts!, .. more[op.Id]] },
            (op, eased, visits) => string.Join("; and ", visits.Where(visit => visit.Shift.Number >= op.Shifts!.Count)
                .GroupBy(visit => eased.Shifts![visit.Shift.Number].Hours, (hours, own) =>
                    $"give {Who(op)} a shift from {Clock(hours.From)} to {Clock(hours.To)} on {DaysOf(own)}"))
                is not "" and var words ? words : null);
    }

    /// <summary>
    /// The days off on which others stand in for an operator. With a shift then, continuity would hand them all of
    /// those visits, which might not fit.
    /// </summary>
    private ulong DaysCovered(int op)
    {
        (Model model, Ledger ledger) = (omission.Model, omission.Snapshot.Ledger);
        return !model.IsDated ? 0 : omission.Snapshot.CaseloadOf(op).SelectMany(tour => tour.Needs)
            .Select(need => model.Needs[need].Role).Distinct()
            .Where(role => !role.IsLoose && role.Needs[0].Patient != omission.Terms.Index
                && ledger.UsualOf(role, out _) == op)
            .SelectMany(role => role.Needs)
            .Aggregate(0UL, (days, need) => days | ledger.Free(need)) & ~model.Operators[op].Days;
    }

    /// <summary>A shift just long enough for the visits; null where it would meet another, or an absence.</summary>
    private WorkShift? ShiftFor(OperatorTerms op, int day)
    {
        Model model = omission.Model;
        Trip trip = Trip.Direct(op, omission.Terms);
        NeedTerms[] needs =
            Array.FindAll(omission.Needs, need => !model.IsDated || Bits.Has(omission.Wanted[need.Index], day));
        double soonest = (omission.Expected.Earlier?.Bygones.ClockOf(day) ?? 0) + Ticks.ToMinutes(trip.There);
        double[] starts = Array.ConvertAll(needs, need => Math.Max(soonest, Ticks.ToMinutes(Math.Max(
            Math.Max(need.Opens, omission.Expected.BandOf(need, need).From),
            Math.Min(need.Due, need.Opens > 0 ? 0 : Morning * Ticks.PerMinute)))));
        double ends = starts.Max() + Ticks.ToMinutes(needs.Sum(need => (long)need.Service) + trip.Back);
        var hours = new Window(
            Math.Max(0, HalfHour * Math.Floor((starts.Min() - Ticks.ToMinutes(trip.There)) / HalfHour)),
            HalfHour * Math.Ceiling((ends + 1) / HalfHour));
        PlanDay when = model.Rota.Days[day];
        return !trip.Exists || hours.To > Limits.ClockMinutes || Bits.Has(op.AwayDays, day)
            || op.Rostered[day].Length >= Limits.ShiftsPerDay || Array.Exists(op.Rostered[day], shift =>
                shift.Leaves < Ticks.Limit(hours.To) && shift.Returns > Ticks.Limit(hours.From))
            ? null
            : new WorkShift
            {
                Days = [when.Day],
                Hours = hours,
                Capacity = hours.To - hours.From,
                Starts = when.Date,
                Ends = when.Date,
            };
    }
}
