using System.Numerics;
using Hhc.Planning.Engine;
using Hhc.Planning.Patterns;

namespace Hhc.Planning.Assignment;

/// <summary>What an earlier plan's tours give each patient of a model, and the promises that follow from it.</summary>
internal sealed class EarlierCare
{
    /// <summary>An operator whom the model no longer has.</summary>
    private const int Gone = int.MaxValue;

    private readonly Model model;
    private readonly List<(NeedTerms Need, int Start)>?[] stops;

    /// <summary>For each visit, who made it.</summary>
    private readonly int[] operatorOf;
    private readonly bool[] visited;

    /// <summary>Patients with a visit that the model no longer has a place for.</summary>
    private readonly bool[] garbled;

    public EarlierCare(Model model, IReadOnlyList<Tour> tours)
    {
        this.model = model;
        stops = new List<(NeedTerms, int)>?[model.Shifts.Length];
        operatorOf = new int[model.Needs.Length * Model.Week];
        Array.Fill(operatorOf, Model.Nobody);
        (visited, garbled) = (new bool[model.Patients.Length], new bool[model.Patients.Length]);
        foreach (Tour tour in tours)
        {
            Read(tour);
        }
    }

    /// <summary>The tours with only some patients. Tied visits keep their told starts.</summary>
    public Snapshot ToursOf(bool[] patients)
    {
        Dictionary<NeedTerms,
        Band> bands = stops.SelectMany(all => all ?? []).Where(stop => stop.Need.Course is not null)
            .GroupBy(stop => stop.Need, stop => stop.Start)
            .ToDictionary(own => own.Key, own => KeptHours.BandOf(own.Key, own));
        Hours HoursOf(NeedTerms need, int start) =>
            need.ChoiceDays == 0 ? default : need.HoursNear(0, start, bands.GetValueOrDefault(need, Band.Any));
        return new Snapshot(model, Array.ConvertAll(stops, all => all is null ? FrozenTour.Empty : KeptHours.TourOf(
        [
            .. all.Where(stop => patients[stop.Need.Patient])
                .Select(stop => (stop.Need, stop.Start, HoursOf(stop.Need, stop.Start))),
        ])));
    }

    /// <summary>Whether the patient's days and operators are lawful, whatever else the operators have to do.</summary>
    public bool StillFits(PatientTerms patient)
    {
        if (!visited[patient.Index] || garbled[patient.Index]
            || !Array.TrueForAll(patient.Needs, need => Fits(patient, need)))
        {
            return false;
        }

        ulong had = 0;
        foreach (NeedTerms need in patient.Needs)
        {
            had |= DaysOf(need) is not 0 and int days ? (ulong)days << Pattern.Slot(need.Group, 0) : 0;
        }

        return Array.Exists(patient.Patterns, pattern => (had & ~pattern.Slots) == 0)
            && Array.TrueForAll(patient.Roles, role => role.IsLoose || OperatorsOf(role.Needs).Length <= 1)
            && (patient.MostOperators == int.MaxValue || OperatorsOf(patient.Needs).Length <= patient.MostOperators);
    }

    public int[] OperatorsOf(NeedTerms[] needs)
    {
        List<int> found = [];
        foreach (NeedTerms need in needs)
        {
            foreach (int op in operatorOf.AsSpan(need.VisitOn(0), Model.Week))
            {
                if (op != Model.Nobody && !found.Contains(op))
                {
                    found.Add(op);
                }
            }
        }

        return [.. found];
    }

    /// <summary>Gives a patient's needs the losses of departing from the earlier plan.</summary>
    /// <param name="patient">Who is promised.</param>
    /// <param name="settled">Whether the care can stay as it was, so that nothing justifies another operator.</param>
    /// <param name="keepsDays">Whether the days are promised too.</param>
    public void Promise(PatientTerms patient, bool settled, bool keepsDays)
    {
        foreach (Role role in patient.Roles)
        {
            int[] known = Array.FindAll(OperatorsOf(role.Needs), op => op != Gone && role.Crew.Has[op]);
            bool seeksMore = role.IsLoose
                && role.Needs.Any(need => BitOperations.PopCount((uint)DaysOf(need)) < need.Visits);
            long operatorLoss = known.Length == 0 ? 0 : settled ? Losses.Unthinkable : Losses.OtherOperator;
            patient.Usual = patient.Usual == Model.Nobody && known.Length > 0 ? known[0] : patient.Usual;
            role.Crew = settled && known.Length > 0 && !seeksMore ? model.Crews.Of(known) : role.Crew;
            foreach (NeedTerms need in role.Needs)
            {
                int missed = Math.Max(0, need.Visits - BitOperations.PopCount((uint)DaysOf(need)));
                need.MissLoss = !visited[patient.Index] ? Losses.Newcomer : settled ? Losses.Settled : Losses.Displaced;
                need.MissedBefore = visited[patient.Index] && model.Serve != ServePolicy.Patient ? missed : 0;
                need.Promise = !visited[patient.Index] ? null : new Promise(
                    operatorOf[need.VisitOn(0)..need.VisitOn(Model.Week)],
                    seeksMore && settled ? role.Crew.Operators : known,
                    keepsDays && missed < need.Visits ? Losses.OtherDay : 0,
                    operatorLoss);
            }
        }

        // Care that is being given is not optional any more.
        patient.SkipFee = visited[patient.Index] ? null : patient.SkipFee;
        patient.Sum();
    }

    /// <summary>
    /// Makes the days that settled patients have in a snapshot the ones promised to them from now on.
    /// </summary>
    public static Snapshot WithDaysAsPromised(Snapshot snapshot)
    {
        Model model = snapshot.Model;
        NeedTerms[] settled =
            Array.FindAll(model.Needs, need => need is { MissLoss: Losses.Settled, Promise: not null });
        Array.ForEach(settled, need => Array.Fill(need.Promise!.Operators, Model.Nobody));
        foreach ((int shift, FrozenTour tour) in snapshot.Tours.Index())
        {
            foreach (NeedTerms need in tour.Needs.Select(need => model.Needs[need])
                .Where(need => need is { MissLoss: Losses.Settled, Promise: not null }))
            {
                need.Promise!.Operators[model.Shifts[shift].Day] = model.Shifts[shift].Operator.Index;
            }
        }

        return new Snapshot(model, snapshot.Tours);
    }

    private void Read(Tour tour)
    {
        int op = model.OperatorIndex.GetValueOrDefault(tour.Operator, Gone);
        int day = (int)tour.Day;
        foreach (Stop stop in tour.Stops)
        {
            if (!model.PatientIndex.TryGetValue(stop.Patient, out int patient))
            {
                continue;
            }

            visited[patient] = true;
            NeedTerms? need = model.Patients[patient].Needs.ElementAtOrDefault(stop.Need);
            if (need is null || operatorOf[need.VisitOn(day)] != Model.Nobody)
            {
                garbled[patient] = true;
                continue;
            }

            operatorOf[need.VisitOn(day)] = op;
            garbled[patient] |= op != Gone && model.Operators[op].Works(day) && model.ShiftOf(tour) is null;
            if (model.ShiftOf(tour) is { } shift)
            {
                (stops[shift.Index] ??= []).Add((need, Ticks.Limit(Math.Max(0, stop.Start))));
            }
        }
    }

    private int DaysOf(NeedTerms need)
    {
        int days = 0;
        for (int day = 0; day < Model.Week; day++)
        {
            days |= operatorOf[need.VisitOn(day)] == Model.Nobody ? 0 : 1 << day;
        }

        return days;
    }

    /// <summary>Whether a need's visits are by fit operators, and are all that the policy serves as one.</summary>
    private bool Fits(PatientTerms patient, NeedTerms need)
    {
        int days = DaysOf(need);
        bool isWhole = BitOperations.PopCount((uint)days) == need.Visits;
        for (int day = 0; day < Model.Week; day++)
        {
            int op = operatorOf[need.VisitOn(day)];
            if (op != Model.Nobody && !MayMake(need, op, day))
            {
                return false;
            }
        }

        return (model.Serve == ServePolicy.Visit || isWhole || (model.Serve == ServePolicy.Need && days == 0))
            && Array.TrueForAll(patient.Needs, other => model.Serve == ServePolicy.Visit
                ? (need.Requires & (1UL << other.Index)) == 0 || (days & ~DaysOf(other)) == 0
                : other.Group != need.Group || DaysOf(other) == days);
    }

    private bool MayMake(NeedTerms need, int op, int day) =>
        op != Gone && need.IsServable && need.Crew.Has[op] && model.Operators[op].Works(day)
        && !Array.Exists(
            need.Links, link => link.Kind == LinkKind.Together && operatorOf[link.Other.VisitOn(day)] == op);
}
