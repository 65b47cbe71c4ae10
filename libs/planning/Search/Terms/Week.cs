using System.Runtime.CompilerServices;
using Hhc.Planning.Patterns;
using Hhc.Planning.Travel;

namespace Hhc.Planning.Search;

/// <summary>A valid problem compiled for the search: ids become indexes, minutes ticks, and needs patterns.</summary>
internal sealed class Week
{
    public const int Days = 7;

    public Week(Problem problem, TravelCorrection? correction)
    {
        Problem = problem;
        Map = new TravelMap(problem.Travel);
        Correction = correction;
        Bars = new Bars(problem.Operators);
        Gamma = problem.Gamma() / Ticks.PerMinute;
        Operators = new OperatorTerms[problem.Operators.Count];
        for (int index = 0; index < Operators.Length; index++)
        {
            Operator op = problem.Operators[index];
            OperatorIndex[op.Id] = index;
            OperatorCorrection? learned = correction?.Operators.GetValueOrDefault(op.Id);
            Operators[index] = new OperatorTerms(problem, index, Map.SiteOf(problem.BaseOf(op)), learned);
        }

        var catalog = new PatternCatalog(problem);
        Patients = new PatientTerms[problem.Patients.Count];
        for (int index = 0; index < Patients.Length; index++)
        {
            Patient patient = problem.Patients[index];
            PatientIndex[patient.Id] = index;
            PatientCorrection? learned = correction?.Patients.GetValueOrDefault(patient.Id);
            Patients[index] = new PatientTerms(patient, Map.SiteOf(patient), catalog.For(patient), learned)
            {
                Barred = Bars.For(patient, patient.Needs),
            };
            HasWindows |= Patients[index].HasWindow;
            if (patient.Operator is { } pin)
            {
                // The router sees one operator at a time, so a pin may name somebody who is not here.
                Patients[index].Pin = OperatorIndex.GetValueOrDefault(pin, int.MaxValue);
            }
        }

        Neighbours = new Neighbours(Map, [.. Patients.Select(patient => patient.Site)]);
    }

    public Problem Problem { get; }

    public TravelMap Map { get; }

    public Bars Bars { get; }

    public OperatorTerms[] Operators { get; }

    public PatientTerms[] Patients { get; }

    public Dictionary<string, int> OperatorIndex { get; } = [];

    public Dictionary<string, int> PatientIndex { get; } = [];

    public Neighbours Neighbours { get; }

    /// <summary>Whether history makes the expected legs differ from the map's.</summary>
    public bool IsCorrected => Correction is not null;

    public TravelCorrection? Correction { get; }

    public bool HasWindows { get; }

    /// <summary>The trade-off's weight on a tick of travel.</summary>
    public double Gamma { get; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Score ScoreOf(long loss, double maxUtilization, double travel) => Problem.Policy.Objective switch
    {
        Objective.Travel => new Score(loss, travel, travel, maxUtilization),
        Objective.Balance => new Score(loss, maxUtilization, travel, maxUtilization),
        _ => new Score(loss, maxUtilization + (Gamma * travel), travel, maxUtilization),
    };
}
