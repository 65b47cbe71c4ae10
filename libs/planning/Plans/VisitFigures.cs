using System.Numerics;
using Hhc.Planning.Checking;

namespace Hhc.Planning.Plans;

/// <summary>The figures of a plan that follow from who makes each visit and when, whatever the roads.</summary>
internal sealed class VisitFigures
{
    /// <summary>Starts are stated to two decimals, so less than this is not lateness.</summary>
    private const double Rounding = 0.0051;

    private readonly HashSet<(string Patient, string Operator)> faces = [];
    private readonly Dictionary<(string Patient, int Need), uint> weekdays = [];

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
        foreach (Operator op in problem.Operators)
        {
            foreach (Tour tour in byOperator[op.Id])
            {
                figures.AddWaiting(problem.Policy, tour);
                foreach (Stop stop in tour.Stops)
                {
                    if (patients.GetValueOrDefault(stop.Patient) is { } patient
                        && patient.Needs.ElementAtOrDefault(stop.Need) is not null)
                    {
                        figures.Add(problem.Policy, op, patient, stop);
                        figures.NoteNovelty(problem, patient, tour, stop);
                    }
                }
            }
        }

        Costs costs = problem.Policy.Costs;
        figures.Cost += (costs.Lateness * figures.Lateness) + (costs.MaxLateness * figures.MaxLateness);
        if (problem.Horizon is not null
            || problem.Patients.Any(patient => problem.Policy.ContinuityOf(patient) == Continuity.Team))
        {
            figures.NewFaces = figures.faces.Count - figures.faces.DistinctBy(face => face.Patient).Count();
            figures.NewDays = figures.weekdays.Sum(need => Math.Max(
                0, BitOperations.PopCount(need.Value) - patients[need.Key.Patient].Needs[need.Key.Need].Visits));
            figures.Cost += (costs.NewFace * figures.NewFaces) + (costs.NewDay * figures.NewDays);
        }

        return figures;
    }

    private void NoteNovelty(Problem problem, Patient patient, Tour tour, Stop stop)
    {
        Continuity continuity = problem.Policy.ContinuityOf(patient);
        if (problem.Horizon is null ? continuity == Continuity.Team : continuity != Continuity.None)
        {
            faces.Add((patient.Id, tour.Operator));
        }

        if (problem.Horizon is not null)
        {
            uint day = 1u << (int)(stop.Due?.Weekday() ?? tour.Day);
            weekdays[(patient.Id, stop.Need)] = weekdays.GetValueOrDefault((patient.Id, stop.Need)) | day;
        }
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
}
