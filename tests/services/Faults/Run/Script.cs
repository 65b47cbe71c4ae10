using System.Text;
using Hhc.Formats.History;
using Hhc.Formats.Json;
using Hhc.Planning;
using Hhc.Planning.Estimation.Simulation;
using Hhc.Planning.Generation;
using Hhc.Services.Tests.Rig;

namespace Hhc.Services.Tests.Faults.Run;

/// <summary>An admission, a discharge or a completed tour.</summary>
/// <param name="Patient">The id of whoever is admitted or discharged; null for a tour.</param>
/// <param name="Apply">What it does to the patients, worked out here and not by the services.</param>
/// <param name="Twice">Whether two replicas get it at the same moment.</param>
internal sealed record Write(
    string Method,
    string Path,
    string? Body,
    string? Patient,
    Func<IEnumerable<Patient>, IEnumerable<Patient>> Apply,
    bool Twice);

/// <summary>A synthetic district, and an endless seeded stream of writes that keeps it at its size.</summary>
internal sealed class Script
{
    private const double TourShare = 0.1;
    private const double TwiceShare = 0.1;

    private readonly Random random;
    private readonly Patient[] pool;
    private readonly List<string> inCare;
    private readonly IEnumerator<CompletedTour> tours;
    private int admitted;

    /// <summary>
    /// Visits have no windows, and by default days are so long that whatever is learned of travel, everyone fits and
    /// nobody has cause to change operator.
    /// </summary>
    public Script(int seed, int patients, double capacity = 900)
    {
        random = new Random(seed);
        Problem town = WeekGenerator.Generate(new WeekRecipe { Patients = patients, Seed = seed });
        pool =
        [
            .. town.Patients.Select(one => one with { Needs = [.. one.Needs.Select(n => n with { Window = null })] }),
        ];
        First = town with
        {
            Patients = pool,
            Operators = [.. town.Operators.Select(op => op with { Capacity = capacity, Shift = null, Days = null })],
        };
        inCare = [.. pool.Select(patient => patient.Id)];
        tours = HistoryGenerator.Generate(First, new HistoryRecipe { Days = 5000, Seed = seed }).GetEnumerator();
    }

    /// <summary>The district at revision 1.</summary>
    public Problem First { get; }

    /// <summary>One to three writes to send at once. At most one is a tour, since two may share a revision.</summary>
    public Write[] NextRound() => [.. Enumerable.Range(0, random.Next(1, 4)).Select(place =>
        Next(mayBeTour: place == 0) with { Twice = random.NextDouble() < TwiceShare })];

    private Write Next(bool mayBeTour)
    {
        if (mayBeTour && random.NextDouble() < 2 * TourShare && tours.MoveNext())
        {
            byte[] json = JsonOutput.ToBytes(writer => TourLines.Write(writer, tours.Current), indented: false);
            return new Write("POST", "tours", Encoding.UTF8.GetString(json), null, all => all, false);
        }

        if (inCare.Count + random.Next(-3, 4) < pool.Length)
        {
            Patient patient = pool[random.Next(pool.Length)] with { Id = $"n{++admitted}" };
            inCare.Add(patient.Id);
            string body = ApiClient.JsonOf(patient);
            return new Write("PUT", $"patients/{patient.Id}", body, patient.Id, all => all.Append(patient), false);
        }

        string id = inCare[random.Next(inCare.Count / 2)];
        inCare.Remove(id);
        return new Write("DELETE", $"patients/{id}", null, id, all => all.Where(one => one.Id != id), false);
    }
}
