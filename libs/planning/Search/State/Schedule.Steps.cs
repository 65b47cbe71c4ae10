using System.Runtime.CompilerServices;
using Hhc.Planning.Patterns;

namespace Hhc.Planning.Search;

// How a step changes the schedule, and how it is kept or undone.
internal sealed partial class Schedule
{
    /// <summary>Takes a patient out of every tour.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Remove(int patient)
    {
        foreach (int slot in patternOf[patient])
        {
            WorkingTour tour = TourOf(operatorOf[patient], Pattern.DayOf(slot));
            RemoveStop(tour, tour.PositionOf(patient));
        }

        Record(patient, PatientTerms.Nobody, default);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Place(int patient, in Placement placement)
    {
        foreach (int slot in placement.Pattern)
        {
            int day = Pattern.DayOf(slot);
            InsertStop(TourOf(placement.Operator, day), placement.Positions[day], patient, Pattern.NeedOf(slot));
        }

        Record(patient, placement.Operator, placement.Pattern);
    }

    /// <summary>Changes one tour alone. The caller must <see cref="Record"/> where the patient ends up.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void InsertStop(WorkingTour tour, int position, int patient, int need)
    {
        Open(tour);
        tour.Insert(position, patient, need);
        Count(tour, 1);
    }

    /// <inheritdoc cref="InsertStop"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void RemoveStop(WorkingTour tour, int position)
    {
        Open(tour);
        tour.RemoveAt(position);
        Count(tour, 1);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Record(int patient, int op, Pattern pattern)
    {
        if (!patientSaved[patient])
        {
            patientSaved[patient] = true;
            savedPatients.Add((patient, operatorOf[patient], patternOf[patient]));
        }

        sums.Loss -= LossOf(patient);
        operatorOf[patient] = op;
        patternOf[patient] = pattern;
        sums.Loss += LossOf(patient);
    }

    /// <summary>Ends the step, keeping its changes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Keep()
    {
        foreach ((int op, _, _) in savedOperators.Items)
        {
            UtilizationOf(op);
        }

        Balance.Settle();
        savedSums = sums;
        Forget();
    }

    /// <summary>Ends the step, as if it had never begun.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Undo()
    {
        foreach (WorkingTour tour in savedTours.Items)
        {
            tour.Restore();
        }

        foreach ((int patient, int op, Pattern pattern) in savedPatients.Items)
        {
            operatorOf[patient] = op;
            patternOf[patient] = pattern;
        }

        foreach ((int op, double utilization, double term) in savedOperators.Items)
        {
            utilizations[op] = utilization;
            Balance[op] = term;
            operatorStale[op] = false;
        }

        sums = savedSums;
        Forget();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Forget()
    {
        foreach (WorkingTour tour in savedTours.Items)
        {
            tour.IsSaved = false;
        }

        foreach ((int patient, _, _) in savedPatients.Items)
        {
            patientSaved[patient] = false;
        }

        foreach ((int op, _, _) in savedOperators.Items)
        {
            operatorSaved[op] = false;
        }

        savedTours.Clear();
        savedPatients.Clear();
        savedOperators.Clear();
    }

    /// <summary>Readies a tour for a change: saves it and its operator once, and takes it out of the sums.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Open(WorkingTour tour)
    {
        int op = tour.Operator;
        if (!tour.IsSaved)
        {
            tour.IsSaved = true;
            tour.Save();
            savedTours.Add(tour);
            if (!operatorSaved[op])
            {
                operatorSaved[op] = true;
                savedOperators.Add((op, utilizations[op], Balance[op]));
            }
        }

        operatorStale[op] = true;
        Count(tour, -1);
    }
}
