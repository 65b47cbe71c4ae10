using System.CommandLine;
using System.Diagnostics;
using System.Text.Json;
using Hhc.Maps;
using Hhc.Maps.Roads;
using Hhc.Maps.Synthetic;
using Hhc.Planning;
using static System.FormattableString;

namespace Hhc.Benchmarks.Maps;

/// <summary>
/// Prepares a map from nothing, and measures its matrices, its addresses and its times against OSRM's.
/// </summary>
internal static class MapsBenchmark
{
    private const int Places = 1000;

    public static Command Command()
    {
        var map = new Argument<string>("map") { Description = "An .osm.pbf extract." };
        var osrm = new Option<string>("--osrm-times")
        {
            Description = "JSON with `spots`, and OSRM's minutes between them as `car`, `bike` and `foot`.",
        };
        var write = new Option<int?>("--write")
        {
            Description = "Only write a synthetic town there, with so many junctions a side. 652 give 2 million nodes.",
        };
        var command = new Command("maps", "Preparing a map, road times and addresses.") { map, osrm, write };
        command.SetAction(parsed =>
        {
            if (parsed.GetValue(write) is { } size)
            {
                SyntheticTown town = new SyntheticTown(size, Math.Min(size, 120)).Save(parsed.GetValue(map)!);
                Console.WriteLine(Invariant($"{town.RoadNodes:N0} road nodes, {town.Addresses.Count:N0} houses"));
                return;
            }

            DirectoryInfo cache = Directory.CreateTempSubdirectory("hhc-maps");
            try
            {
                Run(parsed.GetValue(map)!, cache, parsed.GetValue(osrm));
            }
            finally
            {
                cache.Delete(recursive: true);
            }
        });
        return command;
    }

    private static void Run(string path, DirectoryInfo cache, string? osrm)
    {
        TravelMode[] modes = Enum.GetValues<TravelMode>();
        using (StreetMap fresh = Timed("prepare streets and addresses", () => StreetMap.Open(path, cache.FullName)))
        {
            Array.ForEach(modes, mode => Timed($"prepare {mode}", () => fresh.For(mode)));
        }

        (long peak, long kept) =
            (Process.GetCurrentProcess().PeakWorkingSet64, cache.GetFiles().Sum(file => file.Length));
        Console.WriteLine(Invariant($"peak memory {peak >> 20} MB, cache {kept >> 20} MB"));
        using StreetMap map = Timed("open again", () => StreetMap.Open(path, cache.FullName));
        var random = new Random(1);
        Spot[] spots =
        [
            .. Enumerable.Range(0, Places + 20)
                .Select(_ => map.Streets.ShapeOf(random.Next(map.Streets.Segments.Length))[0].Moved(15, 10)),
        ];
        foreach (TravelMode mode in modes)
        {
            Timed($"{mode} matrix of {Places}", () => map.For(mode).Table(spots[..Places], spots[..Places]));
            Timed($"{mode}: 20 new places, one by one", () => Array.ConvertAll(spots[Places..], one =>
                (map.For(mode).Table([one], spots[..Places]), map.For(mode).Table(spots[..Places], [one]))));
        }

        if (osrm is not null)
        {
            using JsonDocument times = JsonDocument.Parse(File.ReadAllBytes(osrm));
            Array.ForEach(modes, mode => Compare(map.For(mode), mode, times.RootElement));
        }

        Retyping.Measure(map.Addresses);
    }

    private static void Compare(Network network, TravelMode mode, JsonElement osrm)
    {
        Spot[] spots =
        [
            .. osrm.GetProperty("spots").EnumerateArray()
                .Select(spot => Spot.At(spot.GetProperty("lat").GetDouble(), spot.GetProperty("lon").GetDouble())),
        ];
        double?[][] theirs = osrm.GetProperty(mode.ToString().ToLowerInvariant()).Deserialize<double?[][]>()!;
        double[] shares =
        [
            .. network.Table(spots, spots).SelectMany(row => row).Zip(theirs.SelectMany(row => row))
                .Where(leg => leg.Second >= 2).Select(leg => (leg.First.Minutes / leg.Second!.Value) - 1),
        ];
        Console.WriteLine(Invariant(
            $"{mode} against OSRM: mean difference {shares.Average(Math.Abs):P1}, bias {shares.Average():P1}"));
    }

    private static T Timed<T>(string what, Func<T> work)
    {
        (long start, TimeSpan cpu) = (Stopwatch.GetTimestamp(), Environment.CpuUsage.TotalTime);
        T result = work();
        (TimeSpan wall, cpu) = (Stopwatch.GetElapsedTime(start), Environment.CpuUsage.TotalTime - cpu);
        Console.WriteLine(Invariant($"{what,-36}{wall.TotalSeconds,8:0.000} s{cpu.TotalSeconds,8:0.000} s of CPU"));
        return result;
    }
}
