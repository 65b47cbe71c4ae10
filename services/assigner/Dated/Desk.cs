using Hhc.Planning.Live;
using Hhc.Planning.Visits;
using Way = Hhc.Contracts.Way;

namespace Hhc.Services.Assigner.Dated;

/// <summary>What comes of an edit of one visit.</summary>
/// <param name="Plan">Null where it cannot be made.</param>
/// <param name="Breaks">Then, why not.</param>
/// <param name="Way">Where a visit that is moved goes.</param>
internal sealed record DeskResult(Plan? Plan, IReadOnlyList<Breach> Breaks, Way? Way = null);

/// <summary>Hands the edits of single visits to the library's <see cref="VisitDesk"/>, and words its answers.</summary>
internal sealed class Desk(DatedSolves solves)
{
    /// <param name="plan">The plan.</param>
    /// <param name="edit">A move, a cancellation or a release.</param>
    /// <param name="isOpen">Whether the visit has not begun, whatever its time.</param>
    public DeskResult Apply(Plan plan, VisitEdit edit, bool isOpen)
    {
        if (Appointments.Find(plan, edit.Visit) is not { } visit)
        {
            return Refused("status", "The visit is no longer due.");
        }

        if (visit.StartsBefore(solves.Now) && (!isOpen || edit is VisitReleased))
        {
            return new DeskResult(null,
                [new("status", "The visit's time has passed, so it counts as begun.", edit is not VisitReleased)]);
        }

        try
        {
            VisitDesk desk = DeskFor(plan, visit);
            if (edit is not VisitMoved move)
            {
                return new DeskResult(edit is VisitCancelled ? desk.Cancel(edit.Visit) : desk.Release(edit.Visit), []);
            }

            (Planning.Visits.Way found, Plan? moved) = desk.Move(
                edit.Visit, new VisitMove(move.Date, move.Operator ?? visit.Operator, move.Start, move.Force));
            Way way = Worded(found);
            return new DeskResult(
                moved, moved is null ? [.. way.Breaks.Where(one => !(move.Force && one.Forceable))] : [], way);
        }
        catch (InvalidProblemException refused)
        {
            return Refused(refused.Faults[0].Path, refused.Faults[0].Message);
        }
    }

    /// <summary>Puts a visit, and those that gave way to it, where they were before its last edit.</summary>
    public DeskResult Restore(Plan plan, string visit, Reversal? reversal)
    {
        List<Appointment> back = reversal?.Back(plan, solves.Now) ?? [];
        if (back.Find(one => one.Visit == visit) is not { } wanted)
        {
            return Refused(
                "status", reversal is null ? "No change of this visit is left to take back." : "Its time has passed.");
        }

        Plan restored = solves.Keep(plan.With(back), [.. back.Select(one => one.Patient)]);
        Appointment? placed = Appointments.Find(restored, visit);
        bool isBack = wanted.Missed is not null || (placed?.Date, placed?.Operator) == (wanted.Date, wanted.Operator);
        return isBack && restored.Missed.Count <= plan.Missed.Count + back.Count(one => one.Missed is not null)
            ? new DeskResult(restored, [])
            : Refused("status", "Its earlier place has gone since. Move it to one of its options.");
    }

    /// <summary>Best first; none for a visit that is cancelled or gone.</summary>
    public IReadOnlyList<Way> Ways(Plan plan, string id, int most) =>
        Appointments.Find(plan, id) is { } visit and not { Stop: null, Missed: null }
            ? [.. DeskFor(plan, visit).Options(id, most).Select(Worded)]
            : [];

    private static DeskResult Refused(string rule, string message) => new(null, [new Breach(rule, message, false)]);

    private static Way Worded(Planning.Visits.Way way) => new(
        way.Date,
        way.Operator,
        way.Start,
        Math.Round(way.Cost, 2),
        Math.Round(way.AddedTravel, 2),
        [.. way.Breaks.Select(one => new Breach(one.Broken.Rule, one.Broken.Message, one.IsForceable))]);

    private VisitDesk DeskFor(Plan plan, Appointment visit)
    {
        VisitDesk Of(Plan given) => new(solves.Problem, given, solves.Now, solves.Correction);
        return Of(visit.StartsBefore(solves.Now) ? Of(plan).Reopen(visit.Visit) : plan);
    }
}
