namespace Hhc.Services.Intake.History;

/// <summary>The tours' ids in each of a district's batches that are kept.</summary>
internal sealed class Ledger
{
    private readonly Queue<(long Number, string[] Ids)> batches = [];
    private readonly HashSet<string> ids = [];

    public SemaphoreSlim Turn { get; } = new(1);

    public long First => batches.Count > 0 ? batches.Peek().Number : 1;

    public long Last { get; private set; }

    public bool Lacks(CompletedTour tour) => !ids.Contains(tour.Id);

    public void Add(long number, string[] added)
    {
        Last = number;
        batches.Enqueue((number, added));
        ids.UnionWith(added);
        while (ids.Count - batches.Peek().Ids.Length >= TourLog.ToursKept)
        {
            ids.ExceptWith(batches.Dequeue().Ids);
        }
    }
}
