using Hhc.Planning.Calendars;
using Hhc.Planning.Patterns;

namespace Hhc.Planning.Engine;

/// <summary>
/// Gives a patient's needs their courses, where the choice of a weekly pattern does not settle the care.
/// </summary>
internal sealed class CourseCompiler(Model model)
{
    private readonly Policy policy = model.Problem.Policy;

    /// <summary>That is so on dates, and wherever one visit's hours or cost depend on those of other days.</summary>
    public bool IsNeededFor(Patient patient) => model.IsDated || policy.ContinuityOf(patient) == Continuity.Team
        || patient.Needs.Any(need => need.Visits > 1 && double.IsFinite(policy.SteadyOf(need)));

    /// <summary>On dates it also numbers the groups. In a standing week the patterns have done that.</summary>
    public void Compile(Patient patient, NeedTerms[] needs, Pattern[] patterns)
    {
        CalendarCatalog catalog = model.Calendars;
        ulong[] open = catalog.OpenDays(patient);
        Calendar?[] calendars = model.IsDated ? catalog.For(patient, open) : [.. needs.Select(OfWeek)];
        foreach (NeedTerms terms in needs)
        {
            Need need = patient.Needs[terms.Index];
            NeedTerms leader = terms.Leader = need.Link is { } link ? needs[link].Leader : terms;
            Calendar calendar = calendars[leader.Index]!;
            terms.Group = !model.IsDated ? terms.Group : calendar.Usual.Length > 0 ? leader.Index : NeedTerms.NoGroup;
            string? pin = CareParts.PinOf(patient, Array.ConvertAll(terms.Role.Needs, one => patient.Needs[one.Index]));
            DateOnly? last = model.Timeline.DateOf(model.Days - 1);
            terms.Course = new Course
            {
                Calendar = calendar,
                Open = open[terms.Index],
                Possible = open[terms.Index],
                Cover = pin is null ? terms.Crew : model.Crews.For(patient, need, null),
                PinYields = pin is not null && model.OperatorIndex.TryGetValue(pin, out int op)
                    ? model.Operators[op].AwayDays
                    : 0,
                Steady = Ticks.Limit(policy.SteadyOf(need)),
                MayWait = terms == leader
                    ? need.Once && !(need.Ends <= last || patient.Ends <= last || need.FirstBy <= last)
                    : leader.Course!.MayWait,
            };
        }

        Calendar OfWeek(NeedTerms need) => catalog.Of(new Recurrence(
            model.Timeline.All,
            need.Group == NeedTerms.NoGroup
                ? []
                : [.. patterns.Select(week => (int)(week.Slots >> Pattern.Slot(need.Group, 0)) & Pattern.AllDays)
                    .Distinct()]));
    }

    /// <summary>Takes the patient's absences out of each day's hours, once links have narrowed those.</summary>
    public void KeepAbsences(Patient patient, NeedTerms[] needs)
    {
        foreach (NeedTerms need in model.Calendars.IsEverAway(patient) ? needs : [])
        {
            foreach (int day in new Bits(need.Course!.Open))
            {
                Hours[] menu = ShiftTable.InTicks(model.Calendars.AwayOn(patient, day)).Aggregate(
                    need.Menu, (left, away) => [.. left.SelectMany(hours => Clear(hours, away, need))]);
                if (!menu.SequenceEqual(need.Menu))
                {
                    need.Course.SetMenu(day, menu);
                }
            }

            need.Flag();
        }

        // No tour lasts into the next day's absence, and so the visit needs no clock for it.
        IEnumerable<Hours> Clear(Hours hours, Away away, NeedTerms need) =>
            away.From >= model.Daylight.Dusk ? [hours] : hours.Beside(away, need.Service);
    }
}
