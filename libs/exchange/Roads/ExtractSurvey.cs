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
        (SurveyTable minutes, SurveyTable kilometres) = (Table(mode, false), Table(mode, true));
        foreach ((int row, int point) in from.Index())
        {
            Copy(legs[row], point, to, minutes, kilometres);
            if (mode == TravelMode.Car)
            {
                Snaps[point] = network.MetresToRoad(origins[row]) ?? MapTravel.Reach;
            }
        }

        return Task.CompletedTask;
    }

    /// <summary>To a hundredth, which is finer than any map is true, and keeps stored matrices short.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Copy(Cost[] legs, int from, int[] to, SurveyTable minutes, SurveyTable kilometres)
    {
        for (int at = 0; at < legs.Length; at++)
        {
            minutes[from, to[at]] = Math.Round(legs[at].Minutes * 100) / 100;
            kilometres[from, to[at]] = Math.Round(legs[at].Kilometres * 100) / 100;
        }
    }
}
