using System.Diagnostics.CodeAnalysis;
using Hhc.Maps.Addresses;

namespace Hhc.Maps;

/// <summary>An address that was looked up for someone.</summary>
/// <param name="Path">Its field, such as <c>patients[3].address</c>.</param>
/// <param name="Who">Whose it is, by id, as a message says it.</param>
internal sealed record Located(string Path, string Who, string Address, Lookup Lookup);

/// <summary>Gives people who have an address and no location the location of that address.</summary>
/// <param name="map">The extract.</param>
/// <param name="before">
/// The district as it was, if there is one. Whoever keeps their address keeps their location, which a person may have
/// given because the map could not.
/// </param>
internal sealed class Locator(StreetMap map, Problem? before = null)
{
    private const int PlacesTried = 20;

    private readonly Dictionary<string, Lookup> lookups = [];
    private readonly OrderedDictionary<string, Located> located = [];

    /// <summary>
    /// Stands in for the location of an address in doubt, so that the rest of a problem can be checked. It is told from
    /// a real one by reference.
    /// </summary>
    private readonly Location standIn = map.Streets.ShapeOf(0)[0].ToLocation();

    public IEnumerable<Located> InDoubt => located.Values.Where(one => one.Lookup.Found is null);

    /// <summary>Those that were found, but that a person should look at.</summary>
    public IEnumerable<Located> Remarkable =>
        located.Values.Where(one => one.Lookup is { Found: not null, Remark: not null });

    /// <summary>
    /// Whether a problem's travel times follow from latitudes and longitudes, so that addresses can serve.
    /// </summary>
    public static bool Suits(TravelTimes travel) => travel is not (EuclideanTravel or MatrixTravel { Source: null });

    /// <summary>
    /// Whether a map that is merely at hand should give a problem's times: it has straight lines, and lies on it.
    /// </summary>
    public static bool Adopts(StreetMap map, Problem problem) => problem.Travel is HaversineTravel
        && problem.Patients.Take(PlacesTried).Select(one => one.Location).Prepend(problem.Center).Any(location =>
            Spot.Of(location) is { } spot
                && map.Streets.Within(new Box(spot, spot).Widened(MapTravel.Reach)).Count > 0);

    /// <summary>Afterwards, look at <see cref="InDoubt"/>: those people have a location that means nothing.</summary>
    public Problem Locate(Problem problem)
    {
        ILookup<string, Operator> operators = (before?.Operators ?? []).ToLookup(op => op.Id);
        ILookup<string, Patient> patients = (before?.Patients ?? []).ToLookup(one => one.Id);
        Operator OfOperator(Operator op, int at) => Locate(op, operators[op.Id].FirstOrDefault(), $"operators[{at}]");
        Patient OfPatient(Patient one, int at) => Locate(one, patients[one.Id].FirstOrDefault(), $"patients[{at}]");
        return problem with
        {
            Center = Lacks(problem.Center, problem.CenterAddress)
                ? Locate("center", "the center", problem.CenterAddress, before?.CenterAddress, before?.Center)
                : problem.Center,
            Operators = [.. problem.Operators.Select(OfOperator)],
            Patients = [.. problem.Patients.Select(OfPatient)],
        };
    }

    public Patient Locate(Patient one, Patient? known, string path = "") => Lacks(one.Location, one.Address)
        ? one with { Location = Locate(path, $"patient {Quote(one.Id)}", one.Address, known?.Address, known?.Location) }
        : one;

    public Operator Locate(Operator op, Operator? known, string path = "") => Lacks(op.Home, op.Address)
        ? op with { Home = Locate(path, $"operator {Quote(op.Id)}", op.Address, known?.Address, known?.Home) }
        : op;

    /// <summary>The problem with no location again for those whose address is in doubt.</summary>
    public Problem WithoutStandIns(Problem problem) => problem with
    {
        Center = IsStandIn(problem.Center) ? new Location() : problem.Center,
        Operators = [.. problem.Operators.Select(op => IsStandIn(op.Home) ? op with { Home = null } : op)],
        Patients = [.. problem.Patients.Select(one => IsStandIn(one.Location) ? one with { Location = new() } : one)],
    };

    private static bool Lacks(Location? location, [NotNullWhen(true)] string? address) =>
        location is null or { Lat: null, Lon: null, X: null, Y: null } && !string.IsNullOrWhiteSpace(address);

    private bool IsStandIn(Location? location) => ReferenceEquals(location, standIn);

    private Location Locate(string path, string who, string address, string? formerAddress, Location? former)
    {
        if (address == formerAddress && former is { Lat: { } lat, Lon: { } lon })
        {
            return Location.At(lat, lon);
        }

        Lookup lookup = lookups[address] = lookups.GetValueOrDefault(address) ?? map.Addresses.Find(address);
        located[who] = new Located(path == "" ? "address" : $"{path}.address", who, address, lookup);
        return lookup.Found?.Spot.ToLocation() ?? standIn;
    }
}
