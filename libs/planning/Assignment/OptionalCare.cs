using Hhc.Planning.Engine;
using Hhc.Planning.Validation;

namespace Hhc.Planning.Assignment;

/// <summary>Says so where a patient is left out by choice.</summary>
internal static class OptionalCare
{
    /// <summary>One whom no plan could serve keeps the reason for that.</summary>
    public static Plan Explained(Snapshot snapshot, Plan plan)
    {
        Model model = snapshot.Model;
        Dictionary<string, string> details = snapshot.Waiting
            .Where(patient => model.Patients[patient].SkipFee is not null && snapshot.VisitsOf[patient] == 0)
            .Select(patient => model.Problem.Patients[patient]).ToDictionary(
                patient => patient.Id,
                patient => "The care is optional, and no way was found to give it for less than its skipCost of "
                    + $"{Wording.Number(patient.SkipCost!.Value)}. Raise that, or leave it out.");
        const string Reason = UnassignedReasons.Optional;
        return details.Count == 0 ? plan : plan with
        {
            Unassigned =
            [
                .. plan.Unassigned.Select(left => details.TryGetValue(left.Patient, out string? detail)
                    ? left with { Reason = Reason, Detail = detail }
                    : left),
            ],
            Missed =
            [
                .. plan.Missed.Select(visit => details.TryGetValue(visit.Patient, out string? detail)
                    ? visit with { Reason = Reason, Detail = detail }
                    : visit),
            ],
        };
    }
}
