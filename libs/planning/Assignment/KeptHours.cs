using Hhc.Planning.Engine;

namespace Hhc.Planning.Assignment;

/// <summary>Finds the hours that the visits of an earlier plan had chosen, from their starts.</summary>
internal static class KeptHours
{
    /// <summary>The band of a need's starts; around their middle where they are too far apart.</summary>
    /// <param name="need">Whose visits.</param>
    /// <param name="starts">Of those that are still to come.</param>
    public static Band BandOf(NeedTerms need, IEnumerable<int> starts)
    {
        if (need.Course is not { Steady: < Ticks.Never } course || starts.Order().ToArray() is not [_, ..] ordered)
        {
            return Band.Any;
        }

        var own = new Band(ordered[0], ordered[^1]);
        Band all = own.With(course.PastStarts.From, course.PastStarts.To);
        int middle = ordered[ordered.Length / 2];
        return new[] { all, own }.FirstOrDefault(band => band.To - band.From <= course.Steady, new Band(middle, middle))
            .Widened(course.Steady, need);
    }

    /// <summary>Tied visits keep their starts.</summary>
    public static FrozenTour TourOf(IReadOnlyList<(NeedTerms Need, int Start, Hours Hours)> stops) => stops.Count == 0
        ? FrozenTour.Empty
        : new FrozenTour(
            [.. stops.Select(stop => stop.Need.Number)],
            stops.Any(stop => stop.Need.IsTied) ? [.. stops.Select(stop => stop.Start - Ticks.Rounding)] : null)
        {
            Hours = stops.Any(stop => stop.Need.ChoiceDays != 0) ? [.. stops.Select(stop => stop.Hours)] : null,
        };
}
