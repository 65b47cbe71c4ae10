namespace Hhc.Planning.Ahead;

/// <summary>The work that one level has in one week, against its staff's capacity. All are minutes.</summary>
/// <param name="Week">Its Monday; null for a standing week.</param>
/// <param name="Level">The level that the visits ask, and that the staff hold.</param>
/// <param name="Care">The visits that are due, made or not.</param>
/// <param name="Missed">The part of that which is not made.</param>
/// <param name="Travel">Each tour's travel, shared evenly among its visits.</param>
/// <param name="Capacity">That of the shifts worked, without external operators.</param>
internal sealed record Load(DateOnly? Week, int Level, double Care, double Missed, double Travel, double Capacity)
{
    /// <summary>Every level in every week. The horizon must have its dates.</summary>
    public static Load[] Of(Problem problem, Plan plan)
    {
        Dictionary<string, Patient> patients = problem.Patients.ToDictionary(patient => patient.Id);
        Load Visit(DateOnly? date, string patient, int index, bool missed, double travel, int count = 1)
        {
            Need need = patients[patient].Needs[index];
            double minutes = count * need.Minutes;
            int level = problem.Policy.LevelOf(patients[patient], need);
            return new Load(date?.Monday(), level, minutes, missed ? minutes : 0, travel, 0);
        }

        var rota = new Rota(problem);
        HashSet<string> listed = [.. plan.Missed.Select(visit => visit.Patient)];
        Load[] parts =
        [
            .. from tour in plan.Tours
               from stop in tour.Stops
               select Visit(tour.Date, stop.Patient, stop.Need, false, (tour.Travel ?? 0) / tour.Stops.Count),
            .. plan.Missed.Select(visit => Visit(visit.Date, visit.Patient, visit.Need, true, 0)),
            .. from left in plan.Unassigned
               where !listed.Contains(left.Patient)
               from need in patients[left.Patient].Needs.Index()
               select Visit(null, left.Patient, need.Index, true, 0, need.Item.Visits),
            .. from week in rota.Days.GroupBy(day => day.Date?.Monday())
               from op in problem.Operators
               where !op.IsExternal
               let shifts = week.Sum(day => rota.ShiftsOf(op, day).Sum(shift => shift.Capacity))
               select new Load(week.Key, op.Skill, 0, 0, 0, Math.Min(shifts, op.WeeklyCapacity ?? shifts)),
        ];
        ILookup<(DateOnly?, int), Load> cells = parts.ToLookup(part => (part.Week, part.Level));
        int[] levels = [.. parts.Select(part => part.Level).Distinct().Order()];
        return
        [
            .. from week in rota.Days.Select(day => day.Date?.Monday()).Distinct()
               from level in levels
               let cell = cells[(week, level)]
               select new Load(
                   week,
                   level,
                   Math.Round(cell.Sum(part => part.Care), 1),
                   Math.Round(cell.Sum(part => part.Missed), 1),
                   Math.Round(cell.Sum(part => part.Travel), 1),
                   Math.Round(cell.Sum(part => part.Capacity), 1)),
        ];
    }
}
