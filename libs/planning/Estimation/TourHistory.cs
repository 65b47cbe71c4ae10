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

    /// <summary>Erases the patient's id and address from every tour, and says how many tours that changed.</summary>
    public int Forget(string patient)
    {
        int changed = 0;
        for (int i = 0; i < tours.Count; i++)
        {
            CompletedTour erased = tours[i].Without(patient);
            changed += ReferenceEquals(erased, tours[i]) ? 0 : 1;
            tours[i] = erased;
        }

        return changed;
    }

    public TourHistory Copy() => new(tours);
}
