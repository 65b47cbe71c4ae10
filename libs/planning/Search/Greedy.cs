namespace Hhc.Planning.Search;

/// <summary>When a waiting patient may push others to other days.</summary>
internal enum RoomPolicy
{
    /// <summary>Nobody has days to keep, or the search that follows will sort it out.</summary>
    Never,

    /// <summary>Only where no operator has room as things stand.</summary>
    WhenFull,

    /// <summary>Also where the operators who have room are much worse placed.</summary>
    WhenWorthIt,
}

/// <summary>
/// Takes waiting patients in one by one, hardest first. From an empty draft this makes the first plan.
/// </summary>
internal sealed record Greedy(double Cooled, RoomPolicy Room)
{
    /// <summary>The draft must be lawful, and so is the result.</summary>
    public Draft Fill(Draft draft, Budget budget, Rng rng)
    {
        var prices = new Prices(draft.Week, draft.Week.Problem.Policy.Objective);

        // Parts keep the work linear in a large city; whoever their part had no room for gets a second chance.
        bool many = Part.Whole(draft).Waiting.Length > Partition.PartPatients;
        int parts = many ? Partition.PartsFor(draft.Week, budget.Lanes, 1) : 1;
        for (int pass = 0; pass < (parts > 1 ? 2 : 1); pass++)
        {
            (Part Part, Rng Rng)[] jobs = [.. Partition.Split(draft, parts, rng).Select(part => (part, rng.Fork()))];
            draft = draft.With(Jobs.Run(jobs, budget.Threads, job =>
            {
                using var region = new Region(draft, job.Part);
                var schedule = new Schedule(region, draft, prices);
                Fill(schedule, job.Rng);
                return (job.Part.Operators, Snapshot.Of(schedule));
            }));
        }

        return draft;
    }

    public void Fill(Schedule schedule, Rng rng)
    {
        PatientTerms[] patients = schedule.Region.Patients;
        int[] waiting = [.. Enumerable.Range(0, patients.Length).Where(patient => !schedule.IsAssigned(patient))];
        rng.Shuffle<int>(waiting);
        var recreate = new Recreate(schedule, rng);
        var roomMaker = new RoomMaker(schedule, rng);
        int roomsLeft = Room == RoomPolicy.Never ? 0 : RoomMaker.MostAdmissions;
        schedule.PriceOverload(schedule.Prices.ForbiddenOverload);
        foreach (int patient in waiting.OrderByDescending(patient => Hardness(patients[patient])))
        {
            schedule.Reprice(schedule.Prices.Width(Cooled), schedule.Prices.CareUtilization);
            bool isNew = patients[patient].Commitment.Operator == PatientTerms.Nobody;
            if (Room == RoomPolicy.WhenWorthIt && isNew && roomsLeft-- > 0 && roomMaker.Admit(patient))
            {
                continue;
            }

            recreate.InsertAnywhere(patient);
            schedule.Keep();
            if (Room == RoomPolicy.WhenFull && isNew && !schedule.IsAssigned(patient) && roomsLeft-- > 0)
            {
                roomMaker.Admit(patient);
            }
        }
    }

    private static (long Promised, bool Pinned, int Skill, int Visits) Hardness(PatientTerms patient) =>
        (patient.Commitment.LossPerMissedVisit, patient.Pin != PatientTerms.Nobody, patient.Skill, patient.Visits);
}
