namespace Hhc.Planning.Ahead;

/// <summary>Synthetic patients like a district's own: each has the needs of one, and the address of another.</summary>
internal static class Newcomers
{
    /// <summary>As a share of today's patients.</summary>
    public const double MostGrowth = 3;

    /// <param name="problem">The district.</param>
    /// <param name="models">The patients to take after.</param>
    /// <param name="count">How many; there are none without a model.</param>
    /// <param name="random">Chooses the models.</param>
    /// <param name="starts">Their first date; null for their model's.</param>
    public static Patient[] Draw(
        Problem problem, IEnumerable<Patient> models, int count, Random random, DateOnly? starts = null)
    {
        Patient[] pool = [.. models.Where(one => !(one.Ends < starts) && !one.Needs.Any(need => need.Ends < starts))];
        return pool.Length == 0 ? [] : [.. problem.FreeIds("new").Take(count).Select(Make)];

        Patient Make(string id)
        {
            (Patient care, Patient door) = (pool[random.Next(pool.Length)], pool[random.Next(pool.Length)]);
            care = care.WithoutDetails();
            return care.Knowing(_ => false) with
            {
                Id = id,
                Location = problem.Shared(door.Location, door.Id),
                Starts = care.Starts > starts ? care.Starts : starts ?? care.Starts,
                Needs =
                [
                    .. care.Needs.Select(need => need with
                    {
                        Operator = null,
                        Request = null,
                        FirstBy = need.FirstBy < starts ? null : need.FirstBy,
                    }),
                ],
            };
        }
    }

    /// <summary>
    /// The size of a caseload whose patients come and go independently, which has Poisson's distribution.
    /// </summary>
    public static int CaseloadAround(double mean, Random random)
    {
        int count = -1;
        for (double time = 0; time <= mean; time -= Math.Log(1 - random.NextDouble()))
        {
            count++;
        }

        return count;
    }
}
