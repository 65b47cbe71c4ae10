using Hhc.Planning.Calendars;
using Hhc.Planning.Engine;
using Hhc.Planning.Routing;
using Hhc.Planning.Travel;
using Hhc.Planning.Validation;

namespace Hhc.Planning.Assignment;

/// <summary>
/// The tours of a few operators in a finished plan, made into a small model around one patient. Another's need becomes
/// a patient of its own that nobody may move, with only its place, its length, and the hours that a replan leaves it.
/// </summary>
internal sealed class Excerpt
{
    /// <summary>The level of other patients' visits. Nobody holds it, so the engine leaves them alone.</summary>
    private const int Untouchable = Limits.Skill + 1;

    private readonly Omission omission;
    private readonly Model whole;
    private readonly Expectations expected;
    private readonly int[] team;
    private readonly List<Patient> others = [];
    private readonly Dictionary<(int Need, Hours Hours), int> numbers = [];
    private readonly Dictionary<NeedTerms, Band> bands = [];
    private readonly Dictionary<string, PatientCorrection> learned = [];

    /// <summary>
    /// For each of the team's shifts, the new numbers of its needs, and the site that it goes on from.
    /// </summary>
    private readonly Dictionary<int, (int[] Needs, int? From)> tours = [];

    /// <summary>The later models share its other patients, which are most of the work of compiling one.</summary>
    private Model? first;

    /// <summary>It serves every setting that holds told and locked visits as this one does.</summary>
    public Excerpt(Omission omission, int[] team, Setting setting)
    {
        (this.omission, this.team, whole, expected) = (omission, team, omission.Model, omission.Expected);
        if (whole.Correction?.Patients.GetValueOrDefault(omission.Patient.Id) is { } own)
        {
            learned[omission.Patient.Id] = own;
        }

        foreach (Shift shift in team.SelectMany(op => whole.Shifts.Skip(op * whole.Stride).Take(whole.Stride)))
        {
            FrozenTour tour = omission.Snapshot.Tours[shift.Index];
            int[] needs = [.. tour.Needs.Select((number, at) => NumberOf(
                whole.Needs[number], HoursOf(whole.Needs[number], shift.Day, tour.Floors?[at] ?? 0, setting)))];
            tours[shift.Index] = (needs, shift.IsUnderWay ? SiteOf(whole.Patients[shift.From]) : null);
        }
    }

    /// <summary>The patient is the first of the snapshot's model, and the team are its first operators.</summary>
    public Snapshot Compile(Setting setting)
    {
        Problem problem = setting.Problem;
        int[] rowOfOthers = [Untouchable, .. new int[problem.Days.Count - 1]];
        var model = new Model(
            problem with
            {
                Patients = [problem.Patients[0], .. others],
                Patterns = problem.Patterns is { } rows ? [.. rows, rowOfOthers] : null,
            },
            whole.Correction is { } correction ? correction with { Patients = learned } : null,
            like: first);
        first ??= model;
        if (expected.Earlier is { } earlier)
        {
            // What is over closes the days of those who are hired too.
            _ = new Bygones(model, earlier.Now, []);
            Array.ForEach(omission.Terms.Needs, need => TakeOverCourse(need, model, setting));
            model.Patients[0].Sum();
        }
        else
        {
            NeedTerms[] wanted = [.. omission.Needs, .. omission.Made.Select(visit => visit.Need)];
            model.Patients[0].GiveUp(need => !wanted.Any(one => one.Index == need.Index), model.Serve);
        }

        var frozen = new FrozenTour[model.Shifts.Length];
        Array.Fill(frozen, FrozenTour.Empty);
        foreach (Shift shift in model.Shifts.Take(team.Length * model.Stride).Where(shift => shift.IsWorked))
        {
            OperatorTerms op = whole.Operators[team[shift.Operator.Index]];
            int layer = Array.FindIndex(op.Rostered[shift.Day], kind => kind.Number == shift.Number);
            Shift? was = layer < 0 ? null : whole.Shifts[(op.Index * whole.Stride) + (layer * whole.Days) + shift.Day];
            frozen[shift.Index] = was is null ? FrozenTour.Empty : TourOf(was, model);
            model.Shifts[shift.Index] = whole.IsDated ? Rested(op, was is null ? shift : AsLeft(shift, was)) : shift;
        }

        for (int at = 0; at < team.Length; at++)
        {
            TakeOverWeeks(whole.Operators[team[at]], model.Operators[at]);
        }

        return new Snapshot(model, frozen);
    }

    private FrozenTour TourOf(Shift was, Model model)
    {
        (FrozenTour tour, int[] needs) = (omission.Snapshot.Tours[was.Index], tours[was.Index].Needs);
        if (needs.Length == 0)
        {
            return FrozenTour.Empty;
        }

        int[] floors = new int[needs.Length];
        var hours = new Hours[needs.Length];
        for (int at = 0; at < needs.Length; at++)
        {
            (NeedTerms need, NeedTerms made) = (model.Needs[needs[at]], whole.Needs[tour.Needs[at]]);
            int? start = need.Patient == 0 ? expected.StartOf(made, was.Day) : null;
            floors[at] = need.Patient == 0 ? start - Ticks.Rounding ?? tour.Floors?[at] ?? 0 : 0;
            hours[at] = start is null || !need.ChoosesOn(was.Day) ? need.Menu[0]
                : need.IsPinnedOn(was.Day) ? need.MenuOn(was.Day)[0]
                : need.HoursNear(was.Day, start.Value, expected.BandOf(made, need));
        }

        return new FrozenTour(needs, floors) { Hours = hours };
    }

    /// <summary>A shift less what is over of it, and stretched as far as a person has overridden it.</summary>
    private Shift AsLeft(Shift shift, Shift was)
    {
        ShiftTerms stated = was.Operator.Kinds[was.Number];
        (int[] needs, int? from) = tours[was.Index];
        bool isBound = omission.Snapshot.Tours[was.Index].Needs is [int next, ..] && next == was.BoundFor;
        bool hasBegun = was.Leaves > was.Begins && (was.Day == 0 || expected.Earlier!.Bygones.ClockOf(was.Day) > 0);
        Shift left = shift with
        {
            From = from ?? shift.From,
            IsUnderWay = was.IsUnderWay,
            Done = was.Done,
            WayBack = was.WayBack,
            Freed = was.Freed,
            BoundFor = isBound ? needs[0] : Model.Nobody,
            HeadStart = isBound ? was.HeadStart : 0,
            Leaves =
                hasBegun ? was.Leaves : was.Begins < stated.Leaves ? Math.Min(shift.Leaves, was.Leaves) : shift.Leaves,
            Returns = was.Returns > stated.Returns ? Math.Max(shift.Returns, was.Returns) : shift.Returns,
            Capacity = shift.Capacity + (was.Capacity - stated.Capacity),
            Break = was.Break == stated.Break || !shift.Break.Exists ? shift.Break : was.Break,
        };
        return left == shift ? shift : left with { FreeSpan = -1 };
    }

    /// <summary>A shift that waits for the rest after the operator's tours that have begun.</summary>
    private Shift Rested(OperatorTerms op, Shift shift)
    {
        foreach ((Tour tour, Past past) in expected.Earlier!.Bygones.BegunBy(whole.Problem.Operators[op.Index].Id))
        {
            int days = shift.Day - whole.DayOf(tour);
            long free = Ticks.Duration(past.Back) + shift.Operator.Rest - ((long)days * Ticks.PerDay) - Ticks.Rounding;
            shift = days > 0 ? Bygones.NoSoonerThan(shift, free) : shift;
        }

        return shift;
    }

    private void TakeOverWeeks(OperatorTerms was, OperatorTerms op)
    {
        for (int week = 0; week < op.WeekLimits?.Length; week++)
        {
            double stated = whole.Problem.Operators[was.Index].WeeklyCapacity!.Value;
            op.WeekLimits[week] += was.WeekLimits![week] - Ticks.Limit(stated);
        }
    }

    /// <summary>
    /// Settles what the plan has settled, and leaves open only the days that could stand for the wanted.
    /// </summary>
    private void TakeOverCourse(NeedTerms made, Model model, Setting setting)
    {
        NeedTerms need = model.Needs[made.Index];
        (Course course, Course was) = (need.Course!, made.Course!);
        ulong visited = omission.Snapshot.Ledger.Made(made);
        (course.Settled, course.Cancelled, course.Locked) = (was.Settled, was.Cancelled, was.Locked);
        (course.Past, course.PastStarts) = (was.Past, was.PastStarts);
        course.Possible = (course.Possible & ~was.Past & omission.Scope(made)) | visited;
        if (made.IsServable)
        {
            Recurrence rule = course.Calendar.Rule;
            course.Earlier = (omission.Snapshot.Ledger.Met(made) | omission.Missed[made.Index]) & course.Open;
            course.Calendar = rule.Sets.AsSpan().SequenceEqual(was.Calendar.Rule.Sets)
                && rule.MinGap == was.Calendar.Rule.MinGap
                ? was.Calendar
                : model.Calendars.Of(was.Calendar.Rule with { Sets = rule.Sets, MinGap = rule.MinGap });
        }

        foreach (int day in new Bits(course.Open & ~visited & omission.DaysBegun))
        {
            // Only the visits that have begun narrow these, unless the need's own hours are the same.
            Hours[] left = made.MenuOn(day);
            bool isNarrowed = !left.AsSpan().SequenceEqual(made.Menu) && left.Length > 0;
            course.SetMenu(day, isNarrowed ? left : course.Menus?[day]);
        }

        foreach (int day in new Bits(visited))
        {
            if (expected.HeldTo(made, day, setting with { Releases = false }) is { } held)
            {
                course.Pinned |= 1UL << day;
                course.SetMenu(day, [Within(need.HoursNear(day, expected.StartOf(made, day)!.Value, held), held)]);
            }
        }
    }

    /// <summary>A person may have put a visit outside its hours.</summary>
    private static Hours Within(Hours hours, Band held) =>
        hours.IsEmpty ? new Hours(held.From, held.To, held.To) : hours;

    /// <summary>Linked visits stay at their times, since moving one would move another operator's.</summary>
    private Hours HoursOf(NeedTerms need, int day, int floor, Setting setting)
    {
        if (expected.StartOf(need, day) is not { } start)
        {
            return need.IsTied ? new Hours(floor, floor, floor) : need.Menu[0];
        }

        Band? held = expected.HeldTo(need, day, setting);
        if (!bands.TryGetValue(need, out Band band))
        {
            bands[need] = band = expected.BandOf(need, need);
        }

        band = need.IsTied ? new Band(start - Ticks.Rounding, start + (5 * Ticks.Rounding)) : held ?? band;
        Hours[] menu = omission.MenuOf(need, day);
        return Within(
            menu.Length == 1 ? menu[0].Within(band) : menu.Select(hours => hours.Within(band))
                .Where(hours => !hours.IsEmpty).DefaultIfEmpty(new(1, 0, 0)).MinBy(hours => hours.DistanceTo(start)),
            held ?? new Band(start - Ticks.Rounding, start + (5 * Ticks.Rounding)));
    }

    private int SiteOf(PatientTerms patient) => patient == omission.Terms
        ? 0
        : NumberOf(patient.Needs[0], new Hours(0, 0, 0)) - omission.Terms.Needs.Length + 1;

    private int NumberOf(NeedTerms need, Hours hours)
    {
        if (need.Patient == omission.Terms.Index)
        {
            return need.Index;
        }

        if (numbers.TryAdd((need.Number, hours), omission.Terms.Needs.Length + others.Count))
        {
            Patient other = omission.Problem.Patients[need.Patient];
            string id = $"{omission.Patient.Id} {others.Count}";
            int due = Math.Clamp(hours.Due, hours.Opens, Math.Max(hours.Opens, hours.Closes));
            var visit = new Need
            {
                Visits = 1,
                Skill = Untouchable,
                Days = whole.IsDated ? [] : null,
                Steady = double.PositiveInfinity,
                Minutes = Ticks.ToMinutes(need.Service),
                Window = new Window(Ticks.ToMinutes(hours.Opens), Ticks.ToMinutes(due)),
                MaxLateness = Ticks.ToMinutes(hours.Closes - due),
            };
            others.Add(new Patient
            {
                Id = id,
                Location = other.Location.OwnedBy(other.Id),
                Needs = [visit],
                Continuity = Continuity.Full,
            });
            if (whole.Correction?.Patients.GetValueOrDefault(other.Id) is { } known)
            {
                learned[id] = known with { MinutesByNeed = [Ticks.ToMinutes(need.Extra)] };
            }
        }

        return numbers[(need.Number, hours)];
    }
}
