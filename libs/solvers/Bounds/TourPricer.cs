using System.Runtime.CompilerServices;

namespace Hhc.Solvers.Bounds;

/// <summary>
/// Finds a crew's cheapest ng-routes by labelling. Labels are settled in order of their minutes, so one is dominated
/// exactly when a settled label of its job costs no more and remembers no more: a table by memory answers that at once.
/// The quick search ignores memory when it compares, and so proves only what the completions do.
/// </summary>
internal sealed class TourPricer(TourNetwork network, Neighbourhoods neighbourhoods, Func<bool> isOver)
{
    private const double Gain = 1e-5;
    private const double Slack = 1e-6;
    private const int MostLabels = 3_000_000;
    private const int MostRoutes = 40;
    private const int Cells = 128;

    /// <summary>Once a route is found, only those that gain this share as much are looked for.</summary>
    private const double Ambition = 0.3;

    /// <summary>Stands before the first job; <see cref="Completions"/> uses -1 for the way home.</summary>
    private const int Start = -2;

    private readonly int jobs = network.Jobs.Length;
    private readonly double[] service = [.. network.Jobs.Select(job => job.Service)];
    private readonly List<Label> labels = [];
    private readonly PriorityQueue<int, Rank> waiting = new();
    private readonly double[][] settled = new double[network.Jobs.Length][];

    /// <summary>
    /// By job and stretch of the day, the cheapest label that waits: it spares the queue most of its rivals.
    /// </summary>
    private readonly Label[] cheapest = new Label[network.Jobs.Length * (Cells + 1)];

    /// <summary>Routes that cost less than nothing, and a value below which no real tour costs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (int[][] Routes, double Least) Price(Tariff tariff, bool exact)
    {
        var completions = new Completions(network, tariff);
        Reset(exact);
        var ends = new (double Cost, int Label)[jobs];
        double limit = -Gain;
        double floor = 0;
        foreach (int job in tariff.Crew.Jobs.Where(job => tariff.Crew.Out[job] + service[job] <= tariff.Day + Slack))
        {
            double minutes = tariff.Crew.Out[job] + service[job];
            double cost = tariff.PerTour + (tariff.PerMinute * tariff.Crew.Out[job]) + tariff.PerVisit[job];
            floor = Math.Min(floor, cost + completions.From(job, Start, tariff.Day - minutes));
            Offer(new Label(cost, minutes, job, 0, -1), tariff.Day, exact);
        }

        bool finished = true;
        for (int count = 1; finished && waiting.TryDequeue(out int index, out _); count++)
        {
            Label label = labels[index];
            double[] table = settled[label.Job];
            if (table[exact ? label.Memory : 0] > label.Cost)
            {
                Settle(table, exact ? label.Memory : 0, label.Cost);
                double back = tariff.Crew.Back[label.Job];
                double cost = label.Cost + (tariff.PerMinute * back);
                if (label.Minutes + back <= tariff.Day + Slack && cost < Math.Min(-Gain, ends[label.Job].Cost))
                {
                    (ends[label.Job], limit) = ((cost, index), Math.Min(limit, Ambition * cost));
                }

                Extend(index, tariff, completions, limit, exact);
            }

            finished = count % 4096 != 0 || (labels.Count < MostLabels && !isOver());
        }

        int[][] routes =
            [.. ends.Where(end => end.Cost < 0).Order().Take(MostRoutes).Select(end => RouteTo(end.Label))];
        return (routes, exact && finished ? Math.Max(floor, Math.Min(-Gain, ends.Min().Cost)) : floor);
    }

    /// <summary>
    /// Lowers the cost of a memory and of all that hold it. Where one is as low already, so are those above.
    /// </summary>
    private static void Settle(double[] table, int memory, double cost)
    {
        table[memory] = cost;
        for (int free = ~memory & (table.Length - 1); free != 0; free &= free - 1)
        {
            if ((memory | (free & -free)) is int more && table[more] > cost)
            {
                Settle(table, more, cost);
            }
        }
    }

    private void Reset(bool exact)
    {
        labels.Clear();
        waiting.Clear();
        Array.Fill(cheapest, new Label(double.PositiveInfinity, 0, 0, 0, 0));
        for (int job = 0; job < jobs; job++)
        {
            int size = exact ? 1 << neighbourhoods.Of[job].Count : 1;
            Array.Fill(settled[job] =
                settled[job]?.Length == size ? settled[job] : new double[size], double.PositiveInfinity);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Extend(int index, Tariff tariff, Completions completions, double limit, bool exact)
    {
        Label from = labels[index];
        Span<int> remembered = stackalloc int[32];
        int count = 0;
        remembered[count++] = from.Job;
        for (int bits = from.Memory; bits != 0; bits &= bits - 1)
        {
            remembered[count++] = neighbourhoods.Of[from.Job][int.TrailingZeroCount(bits)];
        }

        (double[] legs, int[] known, double[] perVisit) =
            (network.Legs[from.Job], neighbourhoods.Bits[from.Job], tariff.PerVisit);
        foreach (int job in tariff.Crew.Jobs)
        {
            double minutes = from.Minutes + legs[job] + service[job];
            if (minutes > tariff.Day + Slack || (known[job] & from.Memory) != 0)
            {
                continue;
            }

            double cost = from.Cost + (tariff.PerMinute * legs[job]) + perVisit[job];
            if ((!exact && cost >= settled[job][0])
                || cost + completions.From(job, from.Job, tariff.Day - minutes) >= limit)
            {
                continue;
            }

            int memory = 0;
            foreach (int earlier in remembered[..count])
            {
                memory |= neighbourhoods.Bits[job][earlier];
            }

            if (!exact || cost < settled[job][memory])
            {
                Offer(new Label(cost, minutes, job, memory, index), tariff.Day, exact);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Offer(in Label label, double day, bool exact)
    {
        ref Label rival = ref cheapest[(label.Job * (Cells + 1)) + (int)(label.Minutes / day * Cells)];
        if (rival.Cost <= label.Cost && rival.Minutes <= label.Minutes
            && (!exact || (rival.Memory & ~label.Memory) == 0))
        {
            return;
        }

        rival = label.Cost < rival.Cost ? label : rival;
        waiting.Enqueue(labels.Count, new Rank(label.Minutes, label.Cost));
        labels.Add(label);
    }

    private int[] RouteTo(int index)
    {
        Stack<int> stops = [];
        for (; index >= 0; index = labels[index].Parent)
        {
            stops.Push(labels[index].Job);
        }

        return [.. stops];
    }

    private readonly record struct Label(double Cost, double Minutes, int Job, int Memory, int Parent);

    private readonly record struct Rank(double Minutes, double Cost) : IComparable<Rank>
    {
        public int CompareTo(Rank other) =>
            Minutes < other.Minutes ? -1 : Minutes > other.Minutes ? 1 : Cost < other.Cost ? -1 : Cost > other.Cost
                ? 1
                : 0;
    }
}
