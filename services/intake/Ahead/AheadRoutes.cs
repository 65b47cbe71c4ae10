using Hhc.Formats.Json;
using Hhc.Planning.Ahead;
using Hhc.Services.Intake.Access;
using Hhc.Services.Intake.Api;
using Hhc.Services.Intake.Districts;

namespace Hhc.Services.Intake.Ahead;

/// <summary>A change to compare with today.</summary>
/// <param name="Without">The ids of operators who leave.</param>
/// <param name="Another">The ids of operators who each get a colleague on the same terms.</param>
/// <param name="Growth">So many more synthetic patients, as a share of today's.</param>
/// <param name="Policy">Only what differs from today's.</param>
internal sealed record ScenarioBody(
    IReadOnlyList<string>? Without = null,
    IReadOnlyList<string>? Another = null,
    IReadOnlyList<Operator>? Operators = null,
    IReadOnlyList<Patient>? Patients = null,
    IReadOnlyList<Absence>? Absences = null,
    double Growth = 0,
    Policy? Policy = null,
    bool Reassign = false,
    double Seconds = 2,
    int Seed = 1);

/// <summary>What if: a district beside what it would be.</summary>
internal static class AheadRoutes
{
    private const double LongestSeconds = 60;

    public static void AddAhead(this IServiceCollection services) => services
        .AddSingleton<Scenarios>()
        .AddSingleton<Neighbours>()
        .AddWorker<Passages>();

    public static void MapAhead(this RouteGroupBuilder routes)
    {
        routes.MapPost("{d}/what-if", CompareAsync).WithName("whatIf").Takes<ScenarioBody>()
            .WithMetadata(new ChangesNothing())
            .Gives<Compared>("Compares today with a leaver, a hire, more patients or another rule");
        routes.MapAcross();
    }

    private static async Task<IResult> CompareAsync(
        string d, HttpContext context, DistrictReader reader, Scenarios scenarios)
    {
        DistrictView view = await reader.RequireAsync(d, context.RequestAborted);
        var usual = new ScenarioBody();
        (Scenario scenario, double seconds, int seed) = await context.OptionsAsync(fields => (
            ScenarioJson.Read(fields, view.Problem),
            fields.Optional("seconds") is { } time ? time.Within(time.Number(), 0.01, LongestSeconds) : usual.Seconds,
            fields.Optional("seed")?.Integer() ?? usual.Seed));
        return Requests.Json(await scenarios.CompareAsync(view, scenario, seconds, seed, context.RequestAborted));
    }
}
