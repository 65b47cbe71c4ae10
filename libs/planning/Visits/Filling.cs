using Hhc.Planning.Search;

namespace Hhc.Planning.Visits;

/// <summary>Places patients one by one, the hardest first. Nobody else moves unless room is to be made.</summary>
internal static class Filling
{
    /// <summary>How often a patient of several needs is tried, in different orders, before being left out.</summary>
    private const int Tries = 3;

    /// <summary>
    /// With no more patients times operators than this, everyone is asked about everyone from the start.
    /// </summary>
    private const int FewPairs = 20_000;

    /// <summary>Returns the loss that making room has cost. It goes on when time is up, but with less care.</summary>
    public static long Run(
        Rota rota, int[] waiting, double cooled, Budget budget, Rng rng, RoomPolicy room = RoomPolicy.Never)
    {
        CareWeek week = rota.Care;
        var balance = new Balance(rota);
        var placer = new CarePlacer(rota, balance, rng);
        var roomMaker = new VisitRoomMaker(rota, placer, rng);
        int roomsLeft = RoomMaker.MostAdmissions;
        double width = rota.Tariff.Prices.Width(cooled);
        bool few = waiting.Length * week.Carers.Length <= FewPairs;
        foreach (int patient in waiting.OrderByDescending(patient => Urgency(week, patient)))
        {
            balance.Reset(width);
            MakeRoom(patient, RoomPolicy.WhenWorthIt);
            bool varies = week.Cares[patient] is { Calls.Length: > 1 } or { MostOperators: < int.MaxValue };
            int tries = varies && budget.TimeLeft > TimeSpan.Zero ? Tries : 1;
            for (int attempt = few ? 1 : 0; attempt <= tries && rota.VisitsMade[patient] == 0; attempt++)
            {
                placer.Candidates.AreAll = attempt > 0;
                placer.Place(patient, double.PositiveInfinity);
            }

            MakeRoom(patient, RoomPolicy.WhenFull);
            rota.Keep();
        }

        return roomMaker.Spent;

        void MakeRoom(int patient, RoomPolicy when)
        {
            if (room == when && rota.VisitsMade[patient] == 0 && budget.TimeLeft > TimeSpan.Zero
                && week.Week.Patients[patient].Commitment == Commitment.Newcomer && roomsLeft-- > 0)
            {
                roomMaker.Admit(patient, width);
            }
        }
    }

    private static (long, int, int, int) Urgency(CareWeek week, int patient)
    {
        (PatientTerms terms, Care care) = (week.Week.Patients[patient], week.Cares[patient]);
        int fewestOperators = care.Roles.Min(role => role.Crew.Operators.Length);
        return (terms.Commitment.LossPerMissedVisit, -Math.Min(fewestOperators, 4), terms.Skill, terms.Visits);
    }
}
