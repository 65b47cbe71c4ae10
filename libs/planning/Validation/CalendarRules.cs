using Hhc.Planning.Absences;
using static Hhc.Planning.Validation.Wording;

namespace Hhc.Planning.Validation;

/// <summary>What depends on whether a problem has a horizon, and on how long that is.</summary>
internal sealed class CalendarRules(Horizon? horizon, FaultList faults)
{
    private const string NeedsDates = "Needs dates, but this is a standing week. Give the problem a \"horizon\", such "
        + "as {\"weeks\": 4}, or leave this out.";

    private long visits;

    /// <summary>A first and a last date, of which either may be left out.</summary>
    public static void CheckSpan(string path, DateOnly? starts, DateOnly? ends, FaultList faults)
    {
        CheckYear(path, "starts", starts, faults);
        CheckYear(path, "ends", ends, faults);
        if (ends < starts)
        {
            faults.Add(path, "ends", $"Ends on {ends:O}, before it starts on {starts:O}.");
        }
    }

    public static void CheckYear(string path, string key, DateOnly? date, FaultList faults)
    {
        if (date?.Year is < Dates.FirstYear or > Dates.LastYear)
        {
            faults.Add(path, key, $"The year must be from {Dates.FirstYear} to {Dates.LastYear}.");
        }
    }

    public static void CheckHorizon(Horizon horizon, FaultList faults)
    {
        const string Roll = " Plan the later dates nearer the time, around this plan.";
        CheckSpan("horizon", horizon.Starts, horizon.Ends, faults);
        switch (horizon)
        {
            case { Weeks: { } weeks, Starts: null, Ends: null }:
                faults.Between("horizon", "weeks", weeks, 1, Limits.HorizonDays / 7, weeks > 0 ? Roll : "");
                break;
            case { Weeks: not null }:
                faults.Add("horizon.weeks", "Goes in place of \"starts\" and \"ends\". Give the weeks or the dates.");
                break;
            case { Starts: null } or { Ends: null }:
                faults.Add("horizon", "Needs both \"starts\" and \"ends\", or else \"weeks\", such as {\"weeks\": 4}.");
                break;
            case { Length: > Limits.HorizonDays }:
                faults.Add("horizon", FaultList.TooMany(horizon.Length, Limits.HorizonDays, "day") + Roll);
                break;
        }
    }

    public void Check(string path, Operator op)
    {
        if (horizon is not null)
        {
            return;
        }

        RefuseSpan(path, op.Starts, op.Ends);
        for (int i = 0; i < op.Shifts?.Count && i < Limits.ShiftsPerOperator; i++)
        {
            if (op.Shifts[i] is { } shift)
            {
                RefuseSpan($"{path}.shifts[{i}]", shift.Starts, shift.Ends);
                Refuse(shift.EveryWeeks > 1, $"{path}.shifts[{i}]", "everyWeeks");
            }
        }
    }

    public void Check(string path, Patient patient)
    {
        if (patient.Needs is not { Count: <= Limits.NeedsPerPatient } needs)
        {
            return;
        }

        if (horizon is not null)
        {
            visits += needs.Sum(need => need is null ? 0 : MostVisits(patient, need));
            return;
        }

        RefuseSpan(path, patient.Starts, patient.Ends);
        for (int i = 0; i < needs.Count; i++)
        {
            if (needs[i] is { } need and not { Starts: null, Ends: null, FirstBy: null, Once: false, EveryWeeks: <= 1 })
            {
                string at = FaultList.Join(path, $"needs[{i}]");
                RefuseSpan(at, need.Starts, need.Ends);
                Refuse(need.EveryWeeks > 1, at, "everyWeeks");
                Refuse(need.Once, at, "once");
                Refuse(need.FirstBy is not null, at, "firstBy");
            }
        }

        if (patient.VisitsPerDay > 1
            && needs.Count(need => need?.Link is null) is > Limits.NeedsSharingDays and int unlinked)
        {
            faults.Add(path, "needs", $"Has {unlinked} needs that are not linked; with several visits a day the "
                + $"limit is {Limits.NeedsSharingDays}. Make one need of those that are alike.");
        }
    }

    /// <summary>Call it after every patient has been checked.</summary>
    public void CheckSize()
    {
        if (visits > Limits.DatedVisits)
        {
            faults.Add("horizon", $"Has up to {Count(visits, "visit")} due; the limit is {Number(Limits.DatedVisits)}. "
                + "Plan fewer weeks, or split the district.");
        }
    }

    private long MostVisits(Patient patient, Need need)
    {
        int first = Math.Max(Math.Max(Day(patient.Starts, 0), Day(need.Starts, 0)), Day(horizon!.Starts, 0));
        int last = Math.Min(
            Math.Min(Day(patient.Ends, int.MaxValue), Day(need.Ends, int.MaxValue)), Day(horizon.Ends, int.MaxValue));
        int weeks = Math.Min((last / 7) - (first / 7) + 1, horizon.Weeks ?? (Limits.HorizonDays / 7) + 1);
        int every = Math.Clamp(need.EveryWeeks, 1, Limits.EveryWeeks);
        long turns = (weeks + every - 1) / every;
        return last < first ? 0 : need.Once ? 1 : Math.Min(Math.Clamp(need.Visits, 0, 7) * turns, last - first + 1L);

        static int Day(DateOnly? date, int otherwise) => date?.DayNumber ?? otherwise;
    }

    private void RefuseSpan(string path, DateOnly? starts, DateOnly? ends)
    {
        Refuse(starts is not null, path, "starts");
        Refuse(ends is not null, path, "ends");
    }

    private void Refuse(bool isStated, string path, string key)
    {
        if (isStated)
        {
            faults.Add(path, key, NeedsDates);
        }
    }
}
