using Hhc.Planning.Assignment;
using Hhc.Planning.Plans;
using Hhc.Planning.Travel;
using Hhc.Services.Assigner.Dated;
using Hhc.Services.Assigner.Deciding;

namespace Hhc.Services.Assigner.Questions;

/// <summary>Offers the few handovers that would help a district most. It changes nothing.</summary>
internal sealed class Repairs(Present present)
{
    /// <summary>How many are worked out in full for each one that is asked for.</summary>
    private const int TriedForEach = 4;

    /// <summary>
    /// Each is judged by the very move that accepts it. No two share an operator, so they can be accepted in any order.
    /// </summary>
    /// <param name="ranked">The likely ones, best first.</param>
    /// <param name="problem">The district.</param>
    /// <param name="plan">Its plan, with its summary.</param>
    /// <param name="most">How many to give.</param>
    /// <param name="move">The plan after a move, with its summary.</param>
    public static List<HandoverOffer> Of(
        IEnumerable<Handover> ranked, Problem problem, Plan plan, int most, Func<PatientMoved, Plan> move)
    {
        PlanSummary before = plan.Summary!;
        double weeks = Math.Max(1, (problem.Horizon?.Length ?? 7) / 7.0);
        List<(double Objective, HandoverOffer Offer)> found = [];
        foreach (Handover one in ranked.Take(TriedForEach * most))
        {
            string[] days = [.. one.Days.Select(day => day.ToString())];
            Plan moved = move(new PatientMoved(one.Patient, one.To, days));
            PlanSummary after = moved.Summary!;
            bool harms = after.UnassignedVisits > before.UnassignedVisits
                || PlanDiff.Between(plan, moved)
                .Any(change => change.Patient != one.Patient && change.Kind != ChangeKinds.Time);
            if (!harms && !Solves.CostsNoMore(before, after))
            {
                found.Add((after.ExpectedObjective, new HandoverOffer(
                    one.Patient, one.From, one.To, days,
                    Math.Round((before.ExpectedTravel - after.ExpectedTravel) / weeks, 2),
                    Math.Round(after.ExpectedMaxUtilization, 4))));
            }
        }

        HashSet<string> involved = [];
        return
        [
            .. found.OrderBy(one => one.Objective).Select(one => one.Offer)
                .Where(offer => !involved.Contains(offer.From) && involved.Add(offer.Operator)
                    && involved.Add(offer.From)).Take(most),
        ];
    }

    public async Task<HandoversGiven> AnswerAsync(HandoversAsked asked, CancellationToken cancel)
    {
        if (await present.AtAsync(asked.District, asked.Revision, cancel) is not var (last, model))
        {
            return new HandoversGiven(0, 0, []);
        }

        DatedSolves? dated = last.Plan.Horizon is null ? null : present.SolvesOf(last, model, [], cancel);
        Problem problem = dated?.Problem ?? last.District.Problem;
        TravelCorrection? correction = model.CorrectionFor(problem);
        Plan Stated(Plan plan) => plan with
        {
            Summary = PlanAssembly.Assemble(problem, plan.Tours, plan.Unassigned, correction, plan.Missed).Summary,
        };

        Plan plan = Stated(dated is null || last.Plan.Horizon == problem.Horizon ? last.Plan : dated.Keep(last.Plan));
        var week = new Solves(problem, correction, cancel);
        IEnumerable<Handover> ranked =
            Handovers.Rank(problem, plan, dated?.Now, new Outlook(problem, correction, plan.Tours).Eased());
        return new HandoversGiven(
            last.District.Revision,
            Math.Round(plan.Summary!.ExpectedMaxUtilization, 4),
            Of(ranked, problem, plan, asked.Most, move => Stated(dated?.Move(plan, move) ?? week.Move(plan, move))));
    }
}
