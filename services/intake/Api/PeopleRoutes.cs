using Hhc.Formats.Json;
using Hhc.Formats.Text;
using Hhc.Planning.Validation;
using Hhc.Services.Intake.Districts;
using Hhc.Services.Intake.Files;

namespace Hhc.Services.Intake.Api;

/// <summary>Where a patient is to go.</summary>
/// <param name="Need">Where several operators share the care, a need of the part that moves; else the first.</param>
internal sealed record Move(string Operator, IReadOnlyList<Weekday>? Days = null, int? Need = null);

internal sealed record PatientList(IReadOnlyList<Patient> Patients, string? Next = null);

internal sealed record OperatorList(IReadOnlyList<Operator> Operators, string? Next = null);

/// <summary>Patients and operators, listed or one at a time.</summary>
internal static class PeopleRoutes
{
    public static void MapPeople(this RouteGroupBuilder routes)
    {
        routes.MapGet("{d}/patients", ListPatientsAsync).WithName("listPatients")
            .Gives<PatientList>("Lists the patients, by id");
        RouteGroupBuilder patient = routes.MapGroup("{d}/patients").WithMetadata(Conditional.OnPatient);
        patient.MapGet("{id}", GetPatientAsync).WithName("getPatient").Gives<Patient>("Gives a patient");
        patient.MapPut("{id}", PutPatientAsync).WithName("putPatient").Takes<Patient>()
            .Changes("Admits or changes a patient");
        patient.MapDelete("{id}", DischargeAsync).WithName("deletePatient").Changes("Discharges a patient");
        patient.MapPost("{id}/move", MoveAsync).WithName("movePatient").Takes<Move>()
            .Changes("Moves a patient to an operator, without a pin");

        routes.MapGet("{d}/operators", ListOperatorsAsync).WithName("listOperators")
            .Gives<OperatorList>("Lists the operators, by id");
        RouteGroupBuilder op = routes.MapGroup("{d}/operators").WithMetadata(Conditional.OnOperator);
        op.MapGet("{id}", GetOperatorAsync).WithName("getOperator").Gives<Operator>("Gives an operator");
        op.MapPut("{id}", PutOperatorAsync).WithName("putOperator").Takes<Operator>()
            .Changes("Adds or changes an operator");
        op.MapDelete("{id}", RemoveAsync).WithName("deleteOperator")
            .Changes("Removes an operator, whose patients go to others");
    }

    /// <summary>Where a patient stands in a problem, as faults name it.</summary>
    public static string PathOfPatient(Problem problem, string id) =>
        $"patients[{problem.Patients.TakeWhile(one => one.Id != id).Count()}]";

    private static async Task<IResult> ListPatientsAsync(
        string d, string? limit, string? after, DistrictReader reader, CancellationToken cancel)
    {
        (IReadOnlyList<Patient> patients, string? next) =
            Paging.Of(limit, after).Take((await reader.RequireAsync(d, cancel)).Problem.Patients, one => one.Id);
        return Requests.Json(new PatientList(patients, next));
    }

    private static async Task<IResult> ListOperatorsAsync(
        string d, string? limit, string? after, DistrictReader reader, CancellationToken cancel)
    {
        (IReadOnlyList<Operator> operators, string? next) =
            Paging.Of(limit, after).Take((await reader.RequireAsync(d, cancel)).Problem.Operators, one => one.Id);
        return Requests.Json(new OperatorList(operators, next));
    }

    private static async Task<IResult> GetPatientAsync(string d, string id, HttpContext context, DistrictReader reader)
    {
        id = context.PersonId(id);
        DistrictView view = await reader.RequireAsync(d, context.RequestAborted);
        return EntityTags.Json(view.District.FindPatient(id) ?? throw Refusal.Nobody("patient", id));
    }

    private static async Task<IResult> GetOperatorAsync(string d, string id, HttpContext context, DistrictReader reader)
    {
        id = context.PersonId(id);
        DistrictView view = await reader.RequireAsync(d, context.RequestAborted);
        return EntityTags.Json(view.District.FindOperator(id) ?? throw Refusal.Nobody("operator", id));
    }

    private static async Task<IResult> PutPatientAsync(
        string d, string id, string? @operator, string? days, HttpContext context, DistrictWriter writer, LiveMap map)
    {
        Patient patient = PatientJson.Read(await context.BodyAsync(), context.PersonId(id));
        Weekday[] chosen = [.. (days ?? "").Split(',', StringSplitOptions.RemoveEmptyEntries).Select(Day)];
        if (chosen.Length > 0 && @operator is null)
        {
            throw new Refusal(400, "operator", "Is required where days are chosen.");
        }

        return await WriteAsync(d, context, writer, Decide, problem => PathOfPatient(problem, patient.Id));

        IEnumerable<Edit> Decide(District district)
        {
            IEnumerable<Edit> put =
                PeopleEdits.Put(district.FindPatient(patient.Id), map.Locate(patient, district.State.Problem));
            return @operator is null
                ? put
                : put.Append(PeopleEdits.Move(district, patient, new Move(@operator, chosen)));
        }
    }

    private static async Task<IResult> PutOperatorAsync(
        string d, string id, HttpContext context, DistrictWriter writer, LiveMap map)
    {
        Operator op = OperatorJson.Read(await context.BodyAsync(), context.PersonId(id));
        return await WriteAsync(
            d,
            context,
            writer,
            district => PeopleEdits.Put(district.FindOperator(op.Id), map.Locate(op, district.State.Problem)),
            problem => $"operators[{problem.Operators.TakeWhile(one => one.Id != op.Id).Count()}]");
    }

    private static Task<IResult> DischargeAsync(string d, string id, HttpContext context, DistrictWriter writer) =>
        WriteAsync(d, context, writer, district => PeopleEdits.Discharge(district, context.PersonId(id)));

    private static Task<IResult> RemoveAsync(string d, string id, HttpContext context, DistrictWriter writer) =>
        WriteAsync(d, context, writer, district => PeopleEdits.Remove(district, context.PersonId(id)));

    private static async Task<IResult> MoveAsync(string d, string id, HttpContext context, DistrictWriter writer)
    {
        id = context.PersonId(id);
        Move move = await context.OptionsAsync(fields => new Move(
            fields.Required("operator").Text(), fields.Optional("days")?.Days(), fields.Optional("need")?.Integer()));
        return await WriteAsync(d, context, writer, district =>
        {
            Patient patient = district.FindPatient(id) ?? throw Refusal.Nobody("patient", id);
            return [PeopleEdits.Move(district, patient, move)];
        });
    }

    private static async Task<IResult> WriteAsync(
        string d,
        HttpContext context,
        DistrictWriter writer,
        Func<District, IEnumerable<Edit>> decide,
        Func<Problem, string>? subject = null) =>
        Requests.Accept(await writer.WriteAsync(d, context, decide, subject));

    private static Weekday Day(string text) => DayText.Parse(text.Trim())
        ?? throw new Refusal(400, "days", $"{Wording.Quote(text)} is no day of the week. Write them as Mon,Thu.");
}
