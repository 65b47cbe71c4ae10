using static Hhc.Planning.Validation.Wording;

namespace Hhc.Planning.Absences;

/// <summary>Says how a date's plan differs from the standing week, and why a visit is not covered.</summary>
internal sealed class CoverReport(Agenda agenda, CoveredDay day)
{
    /// <summary>Nobody is rung up about less.</summary>
    private const double LeastRetiming = 1;

    public Cover Of(DateOnly date)
    {
        DueVisit[] all = [.. agenda.Visits.OrderBy(visit => (visit.Usual ?? visit.Expected).Start)];
        DueVisit[] made = [.. all.Where(visit => day.OwnerOf(visit) is not null)];
        ILookup<bool, DueVisit> byUsual = made.Where(visit => visit.Usual is not null)
            .ToLookup(visit => day.OwnerOf(visit)!.Id == visit.Usual!.Operator);
        return new Cover
        {
            Date = date,
            Now = agenda.Now,
            Uncovered = [.. all.Except(made).Select(Uncovered)],
            Covered = [.. byUsual[false].Select(Covered)],
            Retimed =
            [
                .. byUsual[true].Where(visit => Math.Abs(day.StartOf(visit) - visit.Usual!.Start) >= LeastRetiming)
                    .Select(Describe),
            ],
            Cancelled = [.. agenda.Cancelled.OrderBy(visit => visit.Usual!.Start).Select(Describe)],
            Finished = [.. made.Where(visit => visit.IsFinished).Select(Describe)],
        };
    }

    private DatedVisit Describe(DueVisit visit) => new(visit.Patient.Id, visit.Index)
    {
        UsualOperator = visit.Usual?.Operator,
        UsualStart = visit.Usual?.Start,
        Operator = day.OwnerOf(visit)?.Id,
        Start = day.OwnerOf(visit) is null ? null : day.StartOf(visit),
    };

    private DatedVisit Covered(DueVisit visit) => Describe(visit) with
    {
        Known = visit.Known.Contains(day.OwnerOf(visit)!.Id),
        Reason = agenda.LacksOperator(visit) ? CoverReasons.Absent : CoverReasons.Room,
    };

    private DatedVisit Uncovered(DueVisit visit)
    {
        (string reason, string detail) = Why(visit);
        return Describe(visit) with { Reason = reason, Detail = detail };
    }

    private (string Reason, string Detail) Why(DueVisit visit)
    {
        bool FitsAlone(Duty duty) => day.FitsAlone(duty, visit);
        Duty[] present = [.. agenda.Duties.Where(duty => duty.IsAtWork && (duty.Away.Length == 0 || FitsAlone(duty)))];
        Duty[] qualified = [.. present.Where(duty => duty.IsQualifiedFor(visit))];
        Duty[] able = [.. qualified.Where(duty => duty.IsAcceptedFor(visit))];
        double closed = agenda.Dated.Problem.Policy.LatestStart(visit.Need);
        bool lacksPartner = visit.Others.Any(other => day.OwnerOf(other) is null && visit.DependsOn(other));
        return closed < agenda.Now ? (UnassignedReasons.Window, $"It had to start by {Clock(closed)}.")
            : present.Length == 0 ? (UnassignedReasons.NoWorkingDay, "Nobody is at work.")
            : qualified.Length == 0
                ? (UnassignedReasons.NoSkill, "Nobody at work holds the level and the qualifications.")
            : able.Length == 0 ? (UnassignedReasons.Refused, "A pin or a refusal rules out everyone who could come.")
            : !able.Any(FitsAlone)
                ? (UnassignedReasons.Window, "Nobody who may come can be there in time and back within their day.")
            : lacksPartner ? (UnassignedReasons.NoTeam, "It goes with another visit, and the two cannot both be made.")
            : (UnassignedReasons.NoCapacity, $"No room is left with the {Count(able.Length, "operator")} who may come. "
                + "Overtime or an external operator would help.");
    }
}
