using System.Text.Json;
using Hhc.Formats.Json;
using Hhc.Services.Intake.Api;
using Hhc.Services.Intake.Districts;
using static Hhc.Planning.Validation.Wording;

namespace Hhc.Services.Intake.Files;

/// <summary>A place's minutes to and from every other, by name; null where there is no way.</summary>
/// <param name="Row">From the place.</param>
/// <param name="Column">To the place.</param>
internal sealed record PlaceBody(Dictionary<string, double?> Row, Dictionary<string, double?> Column);

/// <summary>The rows and columns of a district's own matrix.</summary>
internal static class PlaceRoutes
{
    public static void MapPlaces(this RouteGroupBuilder routes)
    {
        routes.MapPut("{d}/places/{id}", PutAsync).Takes<PlaceBody>().WithMetadata(Conditional.OnDistrict)
            .WithName("putPlace").Changes("Adds or replaces a place's row and column of the matrix");
        routes.MapDelete("{d}/places/{id}", DeleteAsync).WithMetadata(Conditional.OnDistrict)
            .WithName("deletePlace").Changes("Drops a place that nobody uses from the matrix");
    }

    private static async Task<IResult> PutAsync(string d, string id, HttpContext context, DistrictWriter writer)
    {
        id = context.PersonId(id);
        ReadOnlyMemory<byte> body = await context.BodyAsync(4 * Requests.SmallBody);
        return Requests.Accept(await writer.WriteAsync(d, context, Decide));

        IEnumerable<Edit> Decide(District district)
        {
            MatrixTravel matrix = MatrixOf(district);
            if (matrix.Modes is { Count: > 0 })
            {
                throw new Refusal(409, "travel", "This matrix has legs for several modes. Put the district whole.");
            }

            string[] places = [.. matrix.Places.Union([id])];
            PlaceLegs legs = JsonInput.Read(body, root => root.Object(fields => new PlaceLegs(
                id, ReadLegs(fields.Required("row"), places, id), ReadLegs(fields.Required("column"), places, id))));
            bool isKnown = places.Length == matrix.Places.Count
                && Payload.AreSame(legs, matrix.LegsOf(Array.IndexOf(places, id)) with { Tables = null });
            return isKnown ? [] : [new PlacesChanged(places, [legs], [])];
        }
    }

    private static async Task<IResult> DeleteAsync(string d, string id, HttpContext context, DistrictWriter writer)
    {
        id = context.PersonId(id);
        return Requests.Accept(await writer.WriteAsync(d, context, Decide));

        IEnumerable<Edit> Decide(District district)
        {
            Problem problem = district.State.Problem;
            bool isUsed = problem.Patients.Select(patient => patient.Location.OwnedBy(patient.Id))
                .Concat(problem.Operators.Select(problem.BaseOf)).Append(problem.Center.OwnedBy(Problem.CenterPlace))
                .Any(location => location.Place == id);
            return !MatrixOf(district).Places.Contains(id) ? []
                : isUsed ? throw new Refusal(
                    ErrorType.InUse, "id", "A patient, an operator or the center is at this place.")
                : [new PlacesChanged([], [], [id])];
        }
    }

    private static MatrixTravel MatrixOf(District district) =>
        district.State.Problem.Travel is MatrixTravel { Source: null } matrix
            ? matrix
            : throw new Refusal(409, "travel", "Only a district with a matrix of its own takes places; this one "
                + "works out its travel times from coordinates.");

    /// <summary>An object by name, or a list in the matrix's order. A place's way to itself may be left out.</summary>
    private static double?[] ReadLegs(JsonField field, string[] places, string own)
    {
        bool isList = field.Kind == JsonTokenType.StartArray;
        if (!isList && !field.Expect(JsonTokenType.StartObject, "an object of minutes by place, or a list"))
        {
            return [];
        }

        HashSet<string> known = [.. places];
        Dictionary<string, double?> minutes = [];
        foreach ((int index, JsonField leg) in field.Children.Index())
        {
            string place = leg.Key ?? places.ElementAtOrDefault(index) ?? "";
            double? value = leg.IsNull ? null : leg.Within(leg.Number(), 0, double.MaxValue);
            if (!known.Contains(place) || !minutes.TryAdd(place, value))
            {
                leg.Fail(isList ? "The list is longer than the matrix." : "Is repeated, or is no place of the matrix.");
            }
        }

        minutes.TryAdd(own, 0);
        if (places.Except(minutes.Keys).ToList() is { Count: > 0 } missing)
        {
            field.Fail($"Lacks {Count(missing.Count, "place")}: {string.Join(", ", missing.Take(10).Select(Quote))}. "
                + "Write null where there is no way.");
        }

        return Array.ConvertAll(places, minutes.GetValueOrDefault);
    }
}
