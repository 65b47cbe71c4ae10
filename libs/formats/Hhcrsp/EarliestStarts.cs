using Hhc.Planning;

namespace Hhc.Formats.Hhcrsp;

/// <summary>One stop of a route, with the start that the plan states until a finer one is known.</summary>
internal sealed record Service(string Caregiver, Patient Patient, Need Need, double Start);

/// <summary>
/// Times a plan's routes again in full precision. A plan states starts to two decimals, which is coarser than the
/// benchmark's checkers allow; and since only lateness costs, the earliest starts are also the cheapest.
/// </summary>
internal static class EarliestStarts
{
    /// <summary>Less than this is the noise of adding doubles, which would keep a cycle of no length going.</summary>
    private const double Noise = 1e-9;

    public static List<Service> Of(Problem problem, Plan plan)
    {
        IReadOnlyList<double[]> legs = ((MatrixTravel)problem.Travel).Minutes;
        Dictionary<string, Patient> patients = problem.Patients.ToDictionary(patient => patient.Id);
        Dictionary<(string Patient, int Need), int> indexes = [];
        List<Service> services = [];
        List<double> starts = [];
        List<Lag> lags = [];
        foreach (Tour tour in plan.Tours)
        {
            Service? last = null;
            foreach (Stop stop in tour.Stops)
            {
                Patient patient = patients[stop.Patient];
                var service = new Service(tour.Operator, patient, patient.Needs[stop.Need], stop.Start);
                int from = InstanceJson.RowOf(last?.Patient.Location ?? problem.Center);
                double leg = legs[from][InstanceJson.RowOf(patient.Location)];
                if (last is not null)
                {
                    lags.Add(new Lag(services.Count - 1, services.Count, last.Need.Minutes + leg));
                }

                indexes[(stop.Patient, stop.Need)] = services.Count;
                starts.Add(Math.Max(service.Need.Window?.From ?? 0, last is null ? leg : 0));
                services.Add(last = service);
            }
        }

        foreach ((int second, Service service) in services.Index())
        {
            if (service.Need.Link is { } link)
            {
                int first = indexes[(service.Patient.Id, link)];
                (double least, double most) = service.Need.Gap ?? default;
                lags.Add(new Lag(first, second, least));
                lags.Add(new Lag(second, first, -most));
            }
        }

        // The plan's own starts stand where its routes only fit together within their rounding.
        return Settle(starts, lags) ? [.. services.Select((one, i) => one with { Start = starts[i] })] : services;
    }

    /// <summary>Bellman and Ford's longest paths; false where a cycle pushes its starts on for ever.</summary>
    private static bool Settle(List<double> starts, List<Lag> lags)
    {
        bool moved = true;
        for (int pass = 0; moved && pass <= starts.Count; pass++)
        {
            moved = false;
            foreach (Lag lag in lags.Where(lag => starts[lag.From] + lag.Minutes > starts[lag.To] + Noise))
            {
                starts[lag.To] = starts[lag.From] + lag.Minutes;
                moved = true;
            }
        }

        return !moved;
    }

    /// <summary>One service starts at least so many minutes after another does.</summary>
    private readonly record struct Lag(int From, int To, double Minutes);
}
