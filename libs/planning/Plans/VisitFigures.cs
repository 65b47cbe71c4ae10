using System.Numerics;
using System.Runtime.InteropServices;
using Hhc.Planning.Checking;

namespace Hhc.Planning.Plans;

/// <summary>The figures of a plan that follow from who makes each visit and when, whatever the roads.</summary>
internal sealed class VisitFigures
{
    /// <summary>Starts are stated to two decimals, so less than this is not lateness.</summary>
    private const double Rounding = 0.0051;

    public int Count { get; private set; }

    public double Waiting { get; private set; }

    public int Overskilled { get; private set; }

    public int Unpreferred { get; private set; }

    public int External { get; private set; }

    public double Lateness { get; private set; }

    public double MaxLateness { get; private set; }

    /// <summary>Stated, like <see cref="NewDays"/>, only on dates or where some patient has a team.</summary>
    public int NewFaces { get; private set; } = FigureCheck.NotStated;

    public int NewDays { get; private set; } = FigureCheck.NotStated;

    /// <summary>Every cost but that of overtime.</summary>
    public double Cost { get; private set; }

    /// <summary>Stops that the problem lacks are passed over.</summary>
    public static VisitFigures Of(
        Problem problem, ILookup<string, Tour> byOperator, Dictionary<string, Patient> patients)
    {
        var figures = new VisitFigures();
        Dictionary<string, Seen> seen = new(patients.Count);
        foreach (Operator op in problem.Operators)
        {
            foreach (Tour tour in byOperator[op.Id])
            {
                figures.AddWaiting(problem.Policy, tour);
                for (int at = 0; at < tour.Stops.Count; at++)
                {
                    Stop stop = tour.Stops[at];
                    Seen? own = CollectionsMarshal.GetValueRefOrAddDefault(seen, stop.Patient, out _) ??=
                        patients.GetValueOrDefault(stop.Patient) is { } patient ? new Seen(patient) : null!;
                    if (own is not null && (uint)stop.Need < own.Weekdays.Length)
                    {
                        figures.Add(problem.Policy, op, own.Patient, stop);
                        own.Note(op, stop.Need, stop.Due?.Weekday() ?? tour.Day);
                    }
                }
            }
        }

        Costs costs = problem.Policy.Costs;
        figures.Cost += (costs.Lateness * figures.Lateness) + (costs.MaxLateness * figures.MaxLateness);
        if (problem.Horizon is not null
            || problem.Patients.Any(patient => problem.Policy.ContinuityOf(patient) == Continuity.Team))
        {
            Seen[] served = [.. seen.Values.OfType<Seen>()];
            figures.NewFaces = served.Where(one => problem.Policy.ContinuityOf(one.Patient) is var continuity
                    && (problem.Horizon is null ? continuity == Continuity.Team : continuity != Continuity.None))
                .Sum(one => Math.Max(0, one.Faces - 1));
            figures.NewDays = problem.Horizon is null ? 0 : served.Sum(one => one.NewDays);
            figures.Cost += (costs.NewFace * figures.NewFaces) + (costs.NewDay * figures.NewDays);
        }

        return figures;
    }

    /// <summary>To two decimals, as the plan's file has it, so that the cost is the same when that is read.</summary>
    private void AddWaiting(Policy policy, Tour tour)
    {
        double minutes = Math.Round(tour.Waiting ?? 0, 2);
        Waiting += minutes;
        Cost += policy.Costs.Waiting * minutes;
    }

    private void Add(Policy policy, Operator op, Patient patient, Stop stop)
    {
        Need need = patient.Needs[stop.Need];
        Count++;
        Overskilled += op.Skill > need.Skill ? 1 : 0;
        Unpreferred += patient.WouldRatherNot(op.Id) ? 1 : 0;
        External += op.IsExternal ? 1 : 0;
        Cost += policy.Costs.OfVisit(op, patient, need);
        if (policy.LatenessAllowed(need) > 0 && stop.Start - Closes(need, stop.Start) is > Rounding and double late)
        {
            Lateness += late;
            MaxLateness = Math.Max(MaxLateness, late);
        }
    }

    /// <summary>A start belongs to the last window that has opened.</summary>
    private static double Closes(Need need, double start) => need.AllWindows
        .LastOrDefault(window => window.From <= start + Rounding, new Window(0, double.PositiveInfinity)).To;

    /// <summary>Who comes to one patient, and on which weekdays. It is told of one operator after another.</summary>
    private sealed class Seen(Patient patient)
    {
        private Operator? last;

        public Patient Patient => patient;

        public int Faces { get; private set; }

        /// <summary>A bit for each, by need.</summary>
        public uint[] Weekdays { get; } = new uint[patient.Needs.Count];

        public int NewDays =>
            Weekdays.Select((days, need) => Math.Max(0, BitOperations.PopCount(days) - patient.Needs[need].Visits))
                .Sum();

        public void Note(Operator op, int need, Weekday day)
        {
            (Faces, last) = (Faces + (ReferenceEquals(op, last) ? 0 : 1), op);
            Weekdays[need] |= 1u << (int)day;
        }
    }
}
