using Hhc.Planning.Routing;
using Hhc.Planning.Search;

namespace Hhc.Planning.Visits;

/// <summary>
/// Gives a rota its clock times. Every day ends as early as it can; then each operator leaves as late as that allows,
/// making no visit later than its window and keeping linked visits in step.
/// </summary>
internal static class VisitTimetable
{
    /// <summary>Leaves the rota as it was.</summary>
    public static IReadOnlyList<Tour> Of(Rota given)
    {
        // Starts that are merely lawful, as the search may leave them, would make the times depend on its path.
        var rota = Rota.Of(given.Care, given.Tariff, given.Freeze());
        FrozenTour[] tours = rota.Freeze();
        int[] latest = Latest(rota, tours);
        foreach (FrozenTour tour in tours.Where(tour => tour.Visits.Length > 0))
        {
            rota.Postpone(tour.Visits[0], latest[tour.Visits[0]]);
        }

        return
        [
            .. tours.Index().Where(tour => tour.Item.Visits.Length > 0).Select(tour => Of(rota, tour.Index, tour.Item)),
        ];
    }

    /// <summary>The latest start of each visit, found by bringing starts forward until no rule asks for more.</summary>
    private static int[] Latest(Rota rota, FrozenTour[] tours)
    {
        ReadOnlySpan<Node> nodes = rota.Nodes;
        int[] latest = new int[nodes.Length];
        int[] backward = [.. tours.SelectMany(tour => tour.Visits).Reverse()];
        foreach (int visit in backward)
        {
            bool isLast = nodes[nodes[visit].Next].Call == Node.None;
            latest[visit] = Math.Max(nodes[visit].Start, isLast ? 0 : Math.Min(nodes[visit].Due, nodes[visit].Closes));
        }

        for (bool changed = true; changed;)
        {
            changed = false;
            foreach (int visit in backward)
            {
                int limit = Math.Max(nodes[visit].Start, LimitOf(rota, visit, latest));
                changed |= limit < latest[visit];
                latest[visit] = Math.Min(latest[visit], limit);
            }
        }

        return latest;
    }

    private static int LimitOf(Rota rota, int visit, int[] latest)
    {
        ref readonly Node node = ref rota.Nodes[visit];
        ref readonly Route route = ref rota.Routes[node.Tour];
        BreakTerms rest = rota.Care.Carers[route.Operator].Break;
        int end = latest[node.Next] - rota.Nodes[node.Next].Leg;
        long limit = (route.AfterBreak == node.Next ? Math.Min(rest.Closes, end - rest.Length) : end) - node.Service;
        foreach (Link link in rota.CallOf(visit).Links)
        {
            int other = visit + link.Offset;
            bool binds = rota.Nodes[other].Tour >= 0 && rota.Binds(link, visit, other);
            limit = binds ? Math.Min(limit, (long)latest[other] - link.Lead) : limit;
        }

        return (int)limit;
    }

    private static Tour Of(Rota rota, int index, FrozenTour tour)
    {
        Route route = rota.Routes[index];
        BreakTerms rest = rota.Care.Carers[route.Operator].Break;
        Node[] stops = [.. tour.Visits.Append(rota.LastOf(index)).Select(visit => rota.Nodes[visit])];
        int leaves = stops[0].Start - stops[0].Leg;
        int back = stops[^1].Start;
        int? rests = null;
        if (tour.BeforeBreak == 0 && leaves < rest.Opens + rest.Length)
        {
            (leaves, rests) = (leaves - rest.Length, rest.Opens);
        }
        else if (tour.BeforeBreak > 0 && stops[^2].End + stops[^1].Leg > rest.Closes)
        {
            rests = Math.Max(rest.Opens, stops[tour.BeforeBreak - 1].End);
        }

        Week week = rota.Care.Week;
        Tour timed = Timetable.Timed(
            week,
            route.Operator,
            week.Problem.Days[route.Day],
            [.. tour.Visits.Select(rota.CallOf).Select(call => new Visit(call.Patient, call.Need))],
            [.. stops.Select(stop => Ticks.ToMinutes(stop.Start))],
            new Window(Ticks.ToMinutes(leaves), Ticks.ToMinutes(back)));
        return rests is { } start ? timed with { Break = Math.Round(Ticks.ToMinutes(start), 2) } : timed;
    }
}
