namespace Hhc.Solvers.Bounds;

/// <summary>
/// Marsten's boxstep: limits on what a visit to each job may be worth, which follow the duals. Left free, the duals of
/// a few columns jump between nothing and the cost of a whole tour, and hundreds of rounds go by with no gain.
/// </summary>
internal sealed class PriceBox
{
    /// <summary>The box reaches this share of a mean visit's travel to either side.</summary>
    private const double Reach = 0.15;

    private readonly double[] centers;
    private readonly double[] widths;
    private readonly double usualWidth;

    /// <summary>Starts by sharing each known tour's travel among its stops, by their length and distance.</summary>
    public PriceBox(TourNetwork network, IEnumerable<Column> tours, double perMinuteOfCare)
    {
        double Weight(Column tour, int job) => network.Jobs[job].Service * (1 + network.Crews[tour.Crew].Out[job]);
        ILookup<int, double> shares = tours
            .SelectMany(tour => tour.Stops, (tour, job) =>
                (Job: job, Minutes: tour.Travel * Weight(tour, job) / tour.Stops.Sum(stop => Weight(tour, stop))))
            .Where(share => double.IsFinite(share.Minutes))
            .ToLookup(share => share.Job, share => share.Minutes);
        double mean = shares.SelectMany(own => own).DefaultIfEmpty(1).Average();
        usualWidth = Math.Max(0.01, Reach * mean);
        widths = [.. network.Jobs.Select(_ => usualWidth)];
        centers =
        [
            .. network.Jobs.Select(
                (job, at) => shares[at].DefaultIfEmpty(mean).Average() + (perMinuteOfCare * job.Service)),
        ];
    }

    public double Least(int job) => Math.Max(0, centers[job] - widths[job]);

    public double Most(int job) => centers[job] + widths[job];

    /// <summary>
    /// Moves to the duals. Where they are the best inside the box, it also widens at the walls pressed.
    /// </summary>
    public void Follow(Duals duals, bool areBest)
    {
        for (int job = 0; job < centers.Length; job++)
        {
            centers[job] = duals.Visit[job];
            widths[job] =
                !duals.Pressed[job] ? Math.Max(usualWidth, widths[job] / 2) : widths[job] * (areBest ? 3 : 1.3);
        }
    }
}
