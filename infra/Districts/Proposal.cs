using System.Security.Cryptography;
using Hhc.Planning;
using Hhc.Planning.Live;

namespace Hhc.Infra.Districts;

/// <summary>A week found by a long search, with what is needed to lay it over a district that has moved on.</summary>
/// <param name="Plan">The week found.</param>
/// <param name="Basis">Each served patient's <see cref="BasisOf">carers</see> when the search began.</param>
internal sealed record Proposal(Plan Plan, IReadOnlyDictionary<string, string> Basis)
{
    public static Proposal Between(Plan before, Plan after) => new(after, BasisOf(before));

    /// <summary>On dates, a patient's care has also changed where one visit has another date, or a lock.</summary>
    public static Dictionary<string, string> BasisOf(Plan plan) => plan.Horizon is null
        ? CarersIn(plan)
        : Appointments.In(plan).GroupBy(visit => visit.Patient).ToDictionary(
            visits => visits.Key,
            visits => Convert.ToHexStringLower(
                SHA256.HashData(Payload.BytesOf(visits
                    .Select(one => $"{one.Visit} {one.Date:O} {one.Operator} {one.Stop?.Locked} {one.Missed is null}")
                    .Order(StringComparer.Ordinal))),
                0,
                6));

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
