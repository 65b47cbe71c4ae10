using Hhc.Planning;

namespace Hhc.Infra.Districts;

/// <summary>A week found by a long search, with what is needed to lay it over a district that has moved on.</summary>
/// <param name="Plan">The week found.</param>
/// <param name="Basis">Each served patient's <see cref="CarersIn">carers</see> when the search began.</param>
internal sealed record Proposal(Plan Plan, IReadOnlyDictionary<string, string> Basis)
{
    public static Proposal Between(Plan before, Plan after) => new(after, CarersIn(before));

    /// <summary>
    /// For each served patient, a text that differs where some need has another operator: the operator's id where
    /// there is one, and otherwise each need with each of its operators.
    /// </summary>
    public static Dictionary<string, string> CarersIn(Plan plan) => plan.Tours
        .SelectMany(tour => tour.Stops, (tour, stop) => (stop.Patient, stop.Need, tour.Operator))
        .GroupBy(visit => visit.Patient)
        .ToDictionary(
            visits => visits.Key,
            visits => visits.All(visit => visit.Operator == visits.First().Operator)
                ? visits.First().Operator
                : string.Join('\n', visits.Select(one => $"{one.Need} {one.Operator}").Distinct().Order()));
}
