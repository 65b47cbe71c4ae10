namespace Hhc.Planning.Engine;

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
/// Takes waiting patients in one by one, hardest first. From an empty snapshot this makes the first plan.
/// </summary>
internal sealed record Greedy(double Cooled, RoomPolicy Room)
{
    /// <summary>With more patients waiting than this, each is offered only to the operators of one part.</summary>
    private const int MostAtOnce = 1500;

    /// <summary>The snapshot must be lawful, and so is the result.</summary>
    public Snapshot Fill(Snapshot snapshot, Workers workers, int lanes, Rng rng)
    {
        // Parts keep the work linear in a large city. Whoever their part had no room for gets a chance in another,
        // and then with everyone, unless so many are left that the city is simply full.
        for (int pass = 0; pass < 3 && (pass == 0 || snapshot.Waiting.Length > 0); pass++)
        {
            bool many = snapshot.Waiting.Length > MostAtOnce;
            int parts = many ? Partition.PartsFor(snapshot.Model, lanes, 1) : 1;
            snapshot = workers.Change(snapshot, Partition.Split(snapshot, parts, rng), rng, Fill);
            if (parts == 1)
            {
                break;
            }
        }

        return snapshot;
    }

    /// <summary>Returns the part's tours.</summary>
    public FrozenTour[] Fill(Worker worker) => Fill(worker, worker.Solution.Patients);

    /// <summary>The same for some of its patients.</summary>
    public FrozenTour[] Fill(Worker worker, IEnumerable<int> patients)
    {
        Solution solution = worker.Solution;
        PatientTerms[] waiting =
            [.. patients.Select(patient => solution.Model.Patients[patient]).Where(solution.Lacks)];
        worker.Rng.Shuffle<PatientTerms>(waiting);
        var roomMaker = new RoomMaker(solution, worker.Meter, worker.Placer, worker.Rng);
        worker.Meter.IsFree = Cooled == 0;
        int roomsLeft = RoomMaker.MostAdmissions;
        foreach (PatientTerms patient in waiting.OrderByDescending(Hardness))
        {
            worker.Meter.Reprice(Cooled, worker.Meter.Prices.CareUtilization);
            if (!MakeRoom(patient, RoomPolicy.WhenWorthIt))
            {
                bool hadVisits = solution.CareOf(patient.Index).Visits > 0;
                Place(worker, patient, isAfresh: false);

                // The usual operator may be full on some days, where another has room on all.
                if (hadVisits && patient.HasCourses && solution.Lacks(patient))
                {
                    Place(worker, patient, isAfresh: true);
                }

                MakeRoom(patient, RoomPolicy.WhenFull);
            }
        }

        return [.. solution.Freeze()];

        bool MakeRoom(PatientTerms patient, RoomPolicy when) => Room == when && patient.Usual == Model.Nobody
            && solution.CareOf(patient.Index).Visits == 0 && roomsLeft-- > 0 && roomMaker.Admit(patient);
    }

    /// <summary>Changes nothing where that would lose more, or where starting afresh would miss as much.</summary>
    private static void Place(Worker worker, PatientTerms patient, bool isAfresh)
    {
        Solution solution = worker.Solution;
        Mark mark = solution.Mark();
        if (isAfresh)
        {
            solution.Remove(patient);
        }

        if (!worker.Placer.Place(patient) || !solution.Settle() || !solution.Sums.IsLawful
            || solution.Sums.Loss > mark.Sums.Loss || (isAfresh && solution.Sums.Missed >= mark.Sums.Missed))
        {
            solution.RollBack(mark);
        }

        solution.Keep();
    }

    /// <summary>By the loss of a visit, then whether few may come, the level, and the visits.</summary>
    private static long Hardness(PatientTerms patient)
    {
        int fewest = 4;
        foreach (Role role in patient.Roles)
        {
            fewest = Math.Min(fewest, role.Crew.Operators.Length);
        }

        return (Math.Min(int.MaxValue, patient.LossIfMissed / patient.Visits) << 32) | (long)(4 - fewest) << 28
            | ((long)Math.Min(patient.Skill, 1 << 12) << 12) | (uint)Math.Min(patient.Visits, (1 << 12) - 1);
    }
}
