using Hhc.Planning;
using Hhc.Planning.Travel;

namespace Hhc.Infra.Districts;

/// <summary>Roughly how many bytes of memory the large things take. Quick enough for a cache to ask often.</summary>
internal static class Footprint
{
    private const int Person = 600;

    /// <summary>With its stops, which are not counted one by one.</summary>
    private const int Tour = 1500;

    public static long Of(Problem problem) =>
        Of(problem.Travel) + ((long)Person * (problem.Patients.Count + problem.Operators.Count));

    public static long Of(TravelTimes travel) => travel is MatrixTravel { Places.Count: var places } matrix
        ? (long)sizeof(double) * places * places * matrix.Layers().Count()
        : 0;

    public static long Of(Plan plan) => (long)Tour * plan.Tours.Count;
}
