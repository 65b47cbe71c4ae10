using Hhc.Planning.Engine;

namespace Hhc.Planning.Assignment;

/// <summary>Says why a finished plan leaves visits out, and what would let each one in.</summary>
internal static class Reasons
{
    public static (IReadOnlyList<UnassignedPatient> Unassigned, IReadOnlyList<MissedVisit> Missed) Explain(Snapshot snapshot) =>
    (
        [
            .. snapshot.Model.Problem.Patients.Where((_, index) => snapshot.VisitsOf[index] == 0)
                .Select(patient => new UnassignedPatient(patient.Id, UnassignedReasons.NoCapacity, "TODO")),
        ],
        []);
}
