using Hhc.Planning.Ahead;
using Hhc.Services.Assigner.Dated;
using Hhc.Services.Assigner.Deciding;

namespace Hhc.Services.Assigner.Questions;

/// <summary>Compares a district with what some edits would make of it. It changes nothing.</summary>
internal sealed class ScenarioAdvisor(Present present, Searches searches)
{
    public async Task<ComparisonGiven> AnswerAsync(ComparisonAsked asked, CancellationToken cancel)
    {
        if (await present.AtAsync(asked.District, asked.Revision, cancel) is not var (last, model))
        {
            return new ComparisonGiven(0);
        }

        (Problem today, Problem changed) = (last.District.Problem, last.After(asked.Edits.As<Edit[]>()).Problem);
        DateTime? now = null;
        if (today.Horizon is not null)
        {
            DatedSolves solves = present.SolvesOf(last, model, [], cancel);
            (today, now) = (solves.Problem, solves.Now);
        }

        // The district may have moved on since intake checked the edits.
        changed = changed with { Horizon = today.Horizon };
        if (Planning.Validation.ProblemValidator.Validate(changed).Count > 0)
        {
            return new ComparisonGiven(0);
        }

        Comparison? both = await searches.PreviewAsync(asked.Seconds, asked.Seed, options => Comparison.Of(
            today, changed, asked.Reassign, options with { Keep = last.Plan, Now = now }, model.CorrectionFor, cancel),
            cancel);
        return new ComparisonGiven(last.District.Revision, both is null ? null : Payload.Of(both));
    }
}
