using System.Globalization;
using System.Text;
using Hhc.Planning;

namespace Hhc.Services.Tests.Rig;

/// <summary>Large synthetic districts along the one road of the local OSRM, with room for everyone.</summary>
internal static class LongRoad
{
    private const int PatientsForEachOperator = 15;

    /// <summary>The center, and staff for so many patients, who have yet to come.</summary>
    public static Problem Empty(string osrm, int patients) => new()
    {
        Center = Location.At(45.1, 9),
        Operators = Staff(patients),
        Patients = [],
        Travel = new OsrmTravel { Url = osrm },
    };

    public static Problem Full(string osrm, int patients) =>
        Empty(osrm, patients) with { Patients = [.. Enumerable.Range(0, patients).Select(PatientOf)] };

    /// <summary>Patients with different numbers live at different points of 22 km of road.</summary>
    public static Patient PatientOf(int number) => new()
    {
        Id = $"p{number}",
        Location = Location.At(45 + (number * 7919 % 20_011 / 100_000.0), 9),
        Needs = [new Need { Visits = 2, Minutes = 30 }],
    };

    public static string Sheet(int patients) => "Id,Latitude,Longitude,Visits,Minutes\n" + string.Concat(
        Enumerable.Range(0, patients).Select(PatientOf).Select(patient =>
            string.Create(CultureInfo.InvariantCulture, $"{patient.Id},{patient.Location.Lat},9,2,30\n")));

    /// <summary>A district with a matrix of its own, of which the patients use the first places.</summary>
    /// <param name="places">With the center.</param>
    /// <param name="patients">How many.</param>
    /// <param name="step">What is added to every leg but those of no length; 0 for whole minutes.</param>
    public static Problem OnMatrix(int places, int patients, double step = 0)
    {
        double[] Row(int from) =>
            [.. Enumerable.Range(0, places).Select(to => from == to ? 0 : 10 + (Math.Abs(from - to) / 50) + step)];
        return new Problem
        {
            Center = new Location(),
            Operators = Staff(patients),
            Patients = [.. Enumerable.Range(0, patients).Select(one => PatientOf(one) with { Location = new() })],
            Travel = new MatrixTravel
            {
                Places = [Problem.CenterPlace, .. Enumerable.Range(0, places - 1).Select(one => $"p{one}")],
                Minutes = [.. Enumerable.Range(0, places).Select(Row)],
            },
        };
    }

    /// <summary>One completed tour of the first operator to the first patient, as JSON.</summary>
    public static string Tour(string id) =>
        $$"""{"id": "{{id}}", "operator": "o0", "stops": [{"patient": "p0"}], "travelMinutes": 30}""";

    public static Task<Answer> PutAsync(ApiClient api, string district, Problem problem) =>
        api.PutAsync(district, Encoding.UTF8.GetString(Infra.Districts.Payload.BytesOf(problem)));

    public static Task<Answer> ImportAsync(ApiClient api, string district, int patients) =>
        api.PostAsync($"{district}/sheets", Sheet(patients));

    private static Operator[] Staff(int patients) =>
    [
        .. Enumerable.Range(0, 1 + (patients / PatientsForEachOperator))
            .Select(number => new Operator { Id = $"o{number}", Capacity = 480 }),
    ];
}
