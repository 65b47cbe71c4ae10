namespace Hhc.Planning.Estimation;

/// <summary>A district's completed tours, each id once. Not safe for use by two threads at a time.</summary>
internal sealed class TourHistory
{
    private readonly List<CompletedTour> tours = [];
    private readonly HashSet<string> ids = [];

    public TourHistory()
    {
    }

    public TourHistory(IEnumerable<CompletedTour> tours)
    {
        foreach (CompletedTour tour in tours)
        {
            if (!Add(tour))
            {
                Repeated.Add(tour.Id);
            }
        }
    }

    public int Count => tours.Count;

    public IReadOnlyList<CompletedTour> Tours => tours;

    /// <summary>The ids that came more than once among the tours that this history was made from.</summary>
    public List<string> Repeated { get; } = [];

    /// <summary>False, with nothing changed, where the id is already here.</summary>
    public bool Add(CompletedTour tour)
    {
        bool isNew = ids.Add(tour.Id);
        if (isNew)
        {
            tours.Add(tour);
        }

        return isNew;
    }

    public TourHistory Copy() => new(tours);
}
