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
            && ofDay.All(tour => routes[tour].AfterBreak != Node.None || !HasBreakToChoose(tour) || ChooseBreakAnew(tour));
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

    /// <summary>A rota with the tours of another.</summary>
    public static Rota Of(CareWeek care, Tariff tariff, FrozenTour[] tours) => TryOf(care, tariff, tours)
        ?? throw new InvalidOperationException("The search froze tours that break a rule.");

    /// <summary>The same for tours of doubtful origin; null if they break a rule.</summary>
    public static Rota? TryOf(CareWeek care, Tariff tariff, FrozenTour[] tours)
    {
        var rota = new Rota(care, tariff);
        return Enumerable.Range(0, care.Days).All(day => rota.Load(tours, day) is null) ? rota : null;
    }
}
