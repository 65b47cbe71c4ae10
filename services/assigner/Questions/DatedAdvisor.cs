using Hhc.Planning.Live;
using Hhc.Planning.Plans;
using Hhc.Services.Assigner.Dated;

namespace Hhc.Services.Assigner.Questions;

/// <summary>Says what edits of a dated district would do, and how a visit could be made. It changes nothing.</summary>
internal sealed class DatedAdvisor(Present present)
{
    private const int UncoveredWithWays = 20;
    private const int WaysForEach = 3;

    public async Task<ChangeGiven> AnswerAsync(ChangeAsked asked, CancellationToken cancel)
    {
        if (await present.AtAsync(asked.District, asked.Revision, cancel) is not var (last, model)
            || last.Plan.Horizon is null)
        {
            return new ChangeGiven(0);
        }

        Edit[] edits = asked.Edits.As<Edit[]>();
        DatedSolves solves = present.SolvesOf(last with { District = last.After(edits) }, model, edits, cancel);
        var change = new DatedChange(last, edits, solves);
        Plan after = await change.MakeAsync();
        HashSet<string> concerned =
            [.. Appointments.Differences(last.Plan, after).Select(one => (one.Before ?? one.After)!.Patient)];
        var effect =
            new Effect(solves.Now, PlanDiff.Between(last.Plan.Only(concerned.Contains), after.Only(concerned.Contains)))
            {
                ChangesPlan = concerned.Count > 0,
            };
        var desk = new Desk(solves);
        effect = change.Result is { } result ? effect with { Breaks = result.Breaks, Way = result.Way } : effect with
        {
            Before = PlanAssembly.Assemble(
                last.Planned(), last.Plan.Tours, last.Plan.Unassigned, solves.Correction, last.Plan.Missed).Summary,
            After = solves.Figures(after),
            Uncovered =
            [
                .. UncoveredVisit.Between(last.Plan, after).Select((visit, index) =>
                    index < UncoveredWithWays
                        ? visit with { Options = desk.Ways(after, visit.Visit!, WaysForEach) }
                        : visit),
            ],
        };
        return new ChangeGiven(last.District.Revision, Payload.Of(effect));
    }

    public async Task<WaysGiven> AnswerAsync(WaysAsked asked, CancellationToken cancel)
    {
        if (await present.AtAsync(asked.District, asked.Revision, cancel) is not var (last, model)
            || last.Plan.Horizon is null)
        {
            return new WaysGiven(0, new Dictionary<string, IReadOnlyList<Way>>());
        }

        DatedSolves solves = present.SolvesOf(last, model, [], cancel);
        var desk = new Desk(solves);
        Plan plan = last.Plan.Horizon == solves.Problem.Horizon ? last.Plan : solves.Keep(last.Plan);
        return new WaysGiven(
            last.District.Revision,
            asked.Visits.Distinct().ToDictionary(id => id, id => desk.Ways(plan, id, asked.Most)));
    }
}
