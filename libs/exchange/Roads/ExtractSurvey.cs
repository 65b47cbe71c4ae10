using System.Runtime.CompilerServices;
using Hhc.Maps;
using Hhc.Maps.Roads;

namespace Hhc.Exchange.Roads;

/// <summary>Works out legs on an OpenStreetMap extract.</summary>
internal sealed class ExtractSurvey(StreetMap map) : RoadSurvey
{
    protected override Task FetchAsync(TravelMode mode, int[] from, int[] to, CancellationToken cancel)
    {
        Network network = map.For(mode);
        Spot[] Spots(int[] points) => Array.ConvertAll(points, at => Spot.At(Points[at].Lat, Points[at].Lon));
        Spot[] origins = Spots(from);
        Cost[][] legs = network.Table(origins, Spots(to), cancel);
        (double[][] minutes, double[][] kilometres) = (Table(mode, false), Table(mode, true));
        foreach ((int row, int point) in from.Index())
        {
            Copy(legs[row], to, minutes[point], kilometres[point]);
            if (mode == TravelMode.Car)
            {
                Snaps[point] = network.MetresToRoad(origins[row]) ?? MapTravel.Reach;
            }
        }

        return Task.CompletedTask;
    }

    /// <summary>To a hundredth, which is finer than any map is true, and keeps stored matrices short.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Copy(Cost[] legs, int[] columns, double[] minutes, double[] kilometres)
    {
        for (int at = 0; at < legs.Length; at++)
        {
            minutes[columns[at]] = Math.Round(legs[at].Minutes * 100) / 100;
            kilometres[columns[at]] = Math.Round(legs[at].Kilometres * 100) / 100;
        }
    }
}
