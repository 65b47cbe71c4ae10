using Hhc.Planning.Calendars;
using Hhc.Planning.Engine;

namespace Hhc.Planning.Assignment;

/// <summary>Closes the days on which nobody could make a visit even with nothing else to do.</summary>
internal sealed class DatedHope(Model model)
{
    private readonly Lazy<Shortcuts> shortcuts = new(() => new Shortcuts(model));

    /// <summary>The visits that are due on those days are then no loss that a search could win back.</summary>
    public static Snapshot Mark(Snapshot snapshot)
    {
        var hope = new DatedHope(snapshot.Model);
        foreach (PatientTerms patient in snapshot.Waiting.Select(patient => snapshot.Model.Patients[patient]))
        {
            hope.Close(patient, snapshot.Ledger);
            patient.Unavoidable = patient.Needs.Where(need => need is { Leads: true, IsServable: true })
                .Sum(leader => Choices(patient, leader).Min(due => (long?)LossOf(patient, leader, due)) ?? 0);
            patient.Sum();
        }

        return new Snapshot(snapshot.Model, snapshot.Tours);
    }

    private static ulong Held(Course course) => course.Settled | (course.Pinned & ~course.Locked);

    private static ulong[] Choices(PatientTerms patient, NeedTerms leader) => leader.Course!.Calendar.Around(
        patient.Needs.Where(need => need.Leader == leader).Aggregate(0UL, (days, need) => days | Held(need.Course!)));

    private static ulong Beyond(Course course, ulong due) => due & course.Open & ~course.Possible & ~Held(course);

    private static long LossOf(PatientTerms patient, NeedTerms leader, ulong due) =>
        patient.Needs.Where(need => need.Leader == leader)
            .Sum(need => need.LossOf(Bits.Count(Beyond(need.Course!, due))))
        + (Losses.OtherDay * Math.Max(0, Bits.Count(leader.Course!.Earlier) - Bits.Count(due)));

    private void Close(PatientTerms patient, Ledger ledger)
    {
        foreach (NeedTerms need in patient.Needs)
        {
            foreach (int day in new Bits(need.Course!.Possible & ~ledger.Made(need)))
            {
                need.Course.Possible &= need.IsServable && Has(need, day) ? ulong.MaxValue : ~(1UL << day);
            }
        }

        foreach (NeedTerms need in patient.Needs)
        {
            foreach (NeedTerms other in patient.Needs.Where(other => Bits.Has(need.Requires, other.Index)))
            {
                need.Course!.Possible &= ~Beyond(other.Course!, ulong.MaxValue) | ledger.Made(need);
            }
        }

        foreach (NeedTerms leader in model.Serve == ServePolicy.Visit
            ? []
            : patient.Needs.Where(IsNeverWhole).ToArray())
        {
            foreach (NeedTerms need in patient.Needs
                .Where(need => model.Serve == ServePolicy.Patient || need.Leader == leader))
            {
                need.Course!.Possible &= ledger.Made(need);
            }
        }

        bool IsNeverWhole(NeedTerms leader) => leader is { Leads: true, Course.MayWait: false } && (leader.IsServable
            ? Choices(patient, leader).All(due => patient.Needs.Any(need =>
                need.Leader == leader && (Beyond(need.Course!, due) & model.Ahead) != 0))
            : (leader.Course.Open & model.Ahead) != 0);
    }

    private bool Has(NeedTerms need, int day)
    {
        PatientTerms patient = model.Patients[need.Patient];
        foreach (int index in need.CrewOn(day).Operators)
        {
            OperatorTerms op = model.Operators[index];
            for (int at = op.Works(day) ? (index * model.Stride) + day : Model.Nobody; at >= 0;
                at = model.Shifts[at].Sibling)
            {
                Shift shift = model.Shifts[at];
                foreach (Hours hours in need.MenuOn(day))
                {
                    // A matrix may have a quicker way through other homes, so it gets a second look.
                    if (shift.Reaches(hours, need.Service) && (shift.IsUnderWay || shift.BoundFor != Model.Nobody
                        || Trip.Direct(op, patient).Fits(shift, hours, need.Service)
                        || (model.Map.IsMatrix
                            && shortcuts.Value.Trip(patient.Index).Fits(shift, hours, need.Service))))
                    {
                        return true;
                    }
                }
            }
        }

        return false;
    }
}
