using System.CommandLine;
using System.Diagnostics;
using Hhc.Maps.Synthetic;
using Hhc.Planning;
using Hhc.Services.Tests.Rig;
using static Hhc.Benchmarks.Services.ServicesBenchmark;

namespace Hhc.Benchmarks.Services;

/// <summary>
/// What a map adds to an admission: the same district on straight lines and on roads, in one process.
/// </summary>
internal sealed class MapAdmissionsBenchmark : Command
{
    private const int Patients = 1000;
    private const int Samples = 60;

    public MapAdmissionsBenchmark()
        : base("map", "Admissions by address into 1,000 patients on a synthetic map, against straight lines.") =>
        SetAction((_, _) => RunAsync());

    private static async Task RunAsync()
    {
        using var folder = new Folder();
        string map = Path.Combine(folder.Path, "town.osm.pbf");
        (string Address, Hhc.Maps.Spot Spot)[] homes = [.. new SyntheticTown(80, 80).Save(map).Addresses];
        new Random(1).Shuffle(homes);
        Dictionary<string, string> settings = new()
        {
            ["HHC_STORE"] = Path.Combine(folder.Path, "store"),
            ["HHC_API_KEY"] = Cluster.Key,
            ["HHC_MAP"] = map,
            ["HHC_MAP_CACHE"] = folder.Path,
        };
        using Child server = Child.Of("Hhc.Cli", "hhc", ["serve", "--urls", "http://127.0.0.1:0"], settings);
        using var api = new ApiClient(await Cluster.AddressOf(server), Cluster.Key);
        foreach (bool onRoads in new[] { false, true })
        {
            string district = onRoads ? "roads" : "lines";

            // A district that lies off the map keeps its straight lines.
            Location Home(int home) => homes[home].Spot.Moved(onRoads ? 0 : 100_000, 0).ToLocation();
            Patient At(int home) =>
                new() { Id = $"p{home}", Location = Home(home), Needs = [new Need { Visits = 2, Minutes = 30 }] };
            await api.PlanAfterAsync(district, api.DefineAsync(district, new Problem
            {
                Center = Home(homes.Length - 1),
                Operators = [.. Enumerable.Range(0, 50).Select(op => new Operator { Id = $"o{op}", Capacity = 420 })],
                Patients = [.. Enumerable.Range(0, Patients).Select(At)],
            }));
            (List<double> accepted, List<double> planned) = ([], []);
            foreach (int home in Enumerable.Range(Patients, Samples))
            {
                long began = Stopwatch.GetTimestamp();
                Answer answer = await api.AdmitAsync(
                    district, onRoads ? At(home) with { Location = new(), Address = homes[home].Address } : At(home));
                accepted.Add(Stopwatch.GetElapsedTime(began).TotalMilliseconds);
                await api.PlanAsync(district, answer.Revision);
                planned.Add(Stopwatch.GetElapsedTime(began).TotalMilliseconds);
            }

            Report($"on {district}: until accepted", accepted.Skip(Samples / 3));
            Report($"on {district}: until the plan is read", planned.Skip(Samples / 3));
        }
    }
}
