using Hhc.Planning.Search;

namespace Hhc.Planning.Visits;

/// <summary>One tour, frozen.</summary>
/// <param name="Visits">In order.</param>
/// <param name="Turns">Each visit's <see cref="Node.Turn"/>.</param>
/// <param name="BeforeBreak">How many visits come before the break; <see cref="Node.None"/> for no break.</param>
internal sealed record FrozenTour(int[] Visits, int[] Turns, int BeforeBreak)
{
    public static FrozenTour Empty { get; } = new([], [], Node.None);
}

// Between a rota and its frozen tours.
internal sealed partial class Rota
{
    public FrozenTour Freeze(int tour)
    {
        int count = routes[tour].Count;
        (int[] visits, int[] turns) = (new int[count], new int[count]);
        int beforeBreak = routes[tour].AfterBreak == Node.None ? Node.None : count;
        for (int stop = 0, at = nodes[FirstOf(tour)].Next; stop < count; stop++, at = nodes[at].Next)
        {
            (visits[stop], turns[stop]) = (at, nodes[at].Turn);
            beforeBreak = routes[tour].AfterBreak == at ? stop : beforeBreak;
        }

        return new FrozenTour(visits, turns, beforeBreak);
    }

    public FrozenTour[] Freeze() => [.. Enumerable.Range(0, routes.Length).Select(Freeze)];

    /// <summary>
    /// Fills one day of the rota, which must be empty. A tour keeps its break where it has one, and gets one where it
    /// lacks it. On failure the day is empty again, and <see cref="Culprit"/> is a node of the tour returned.
    /// </summary>
    public int? Load(FrozenTour[] tours, int day)
    {
        Mark empty = Mark();
        int[] ofDay = [.. Enumerable.Range(0, Care.Carers.Length).Select(op => (op * Care.Days) + day)];
        foreach (int tour in ofDay)
        {
            (int[] visits, int[] turns, int beforeBreak) = tours[tour];
            for (int stop = 0; stop < visits.Length; stop++)
            {
                Add(visits[stop], nodes[LastOf(tour)].Previous);
                SetTurn(visits[stop], turns[stop]);
                unsettled.Add(visits[stop]);
            }

            unsettled.Add(LastOf(tour));
            if (beforeBreak != Node.None && NeedsBreak(routes[tour]))
            {
                SetBreak(tour, beforeBreak < visits.Length ? visits[beforeBreak] : LastOf(tour));
            }
        }

        bool lawful = ofDay.All(HasRoom) && Retime()
            && ofDay.All(tour =>
                routes[tour].AfterBreak != Node.None || !HasBreakToChoose(tour) || ChooseBreakAnew(tour));
        RefreshMax();
        if (lawful)
        {
            Keep();
            return null;
        }

        int failed = nodes[Culprit].Tour;
        RollBack(empty);
        return failed;
    }

    /// <summary>
    /// Leaves only some operators and patients to a search. A visit that is linked to another operator's keeps its
    /// start, so that searches of the other operators can go on at the same time.
    /// </summary>
    public void Confine(Territory territory)
    {
        Array.Clear(OpenDays);
        Array.Fill(IsFixed, true);
        Array.ForEach(territory.Operators, op => OpenDays[op] = Care.WorkingDays(op));
        Array.ForEach(territory.Patients, patient => IsFixed[patient] = false);
        foreach (ref Node node in nodes.AsSpan(0, firstEnd))
        {
            bool held = node.Tour >= 0 && node.IsLinked && IsFixed[node.Site];
            (node.Opens, node.Closes) = held ? (node.Start, node.Start) : (node.Opens, node.Closes);
        }

        totals.Overload = routes.Where(route => OpenDays[route.Operator] != 0).Sum(route => route.Overload);
    }

    /// <summary>A rota with the tours of another.</summary>
    public static Rota Of(CareWeek care, Tariff tariff, FrozenTour[] tours, OverloadPrices? overload = null) =>
        new Rota(care, tariff, overload).With(tours)
        ?? throw new InvalidOperationException("The search froze tours that break a rule.");

    /// <summary>This rota, which must be empty, filled with tours; null if they break a rule.</summary>
    public Rota? With(FrozenTour[] tours) =>
        Enumerable.Range(0, Care.Days).All(day => Load(tours, day) is null) ? this : null;
}
