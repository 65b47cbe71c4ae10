using Hhc.Planning;

namespace Hhc.Infra.Districts;

/// <summary>A week found by a long search, with what is needed to lay it over a district that has moved on.</summary>
/// <param name="Plan">The week found.</param>
/// <param name="Basis">Each served patient's operator when the search began.</param>
internal sealed record Proposal(Plan Plan, IReadOnlyDictionary<string, string> Basis)
{
    public static Proposal Between(Plan before, Plan after) => new(after, OperatorsIn(before));

    /// <summary>Each served patient's operator.</summary>
    public static Dictionary<string, string> OperatorsIn(Plan plan)
    {
        Dictionary<string, string> operators = [];
        foreach (Tour tour in plan.Tours)
        {
            foreach (Stop stop in tour.Stops)
            {
                operators.TryAdd(stop.Patient, tour.Operator);
            }
        }

        return operators;
    }
}
