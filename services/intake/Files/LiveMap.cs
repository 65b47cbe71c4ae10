using Hhc.Maps;
using Hhc.Maps.Addresses;
using Hhc.Maps.Storage;
using Hhc.Services.Intake.Api;

namespace Hhc.Services.Intake.Files;

/// <summary>An address of the map, written so that sending it finds it.</summary>
internal sealed record AddressCandidate(string Address, Location Location)
{
    public static AddressCandidate Of(Candidate candidate) => new(candidate.Address, candidate.Spot.ToLocation());
}

/// <summary>
/// The extract that <c>HHC_MAP</c> names. It is ready for cars before intake listens, and is prepared for the other
/// modes in the background. It is never closed, since a request may be reading it until the process ends.
/// </summary>
internal sealed partial class LiveMap
{
    public const string Setting = "HHC_MAP";

    private const int MostErrors = 100;

    public LiveMap(IConfiguration configuration, IHostApplicationLifetime host, ILogger<LiveMap> log)
    {
        if (Settings.Read(configuration, Setting) is not { } path)
        {
            return;
        }

        (string Step, int Percent) last = ("", 0);
        try
        {
            Map = StreetMap.Open(path, Settings.Read(configuration, MapCache.Variable), (step, share) =>
            {
                host.ApplicationStopping.ThrowIfCancellationRequested();
                if ((step, (int)(share * 4) * 25) is var now && now != last)
                {
                    last = now;
                    LogProgress(log, last.Step, last.Percent);
                }
            });
            Map.For(TravelMode.Car);
        }
        catch (MapException fault)
        {
            throw new SettingException($"{Setting}: {fault.Message}");
        }

        // Should this fail, the first request that needs the mode tries again, and says why.
        _ = Task.Run(() => Array.ForEach([TravelMode.Bike, TravelMode.Foot], mode => Map.For(mode)));
    }

    /// <summary>Null where the service has none.</summary>
    public StreetMap? Map { get; }

    /// <summary>Gives a location to everyone who has only an address.</summary>
    /// <param name="problem">It need not be valid yet.</param>
    /// <param name="before">The district that it is to replace, if any.</param>
    /// <exception cref="Refusal">An address is in doubt.</exception>
    public Problem Locate(Problem problem, Problem? before) =>
        Locate(problem.Travel, before, problem, locator => locator.Locate(problem));

    /// <inheritdoc cref="Locate(Problem, Problem?)"/>
    public Patient Locate(Patient patient, Problem district) => Locate(district.Travel, null, patient, locator =>
        locator.Locate(patient, district.Patients.FirstOrDefault(one => one.Id == patient.Id)));

    /// <inheritdoc cref="Locate(Problem, Problem?)"/>
    public Operator Locate(Operator op, Problem district) => Locate(district.Travel, null, op, locator =>
        locator.Locate(op, district.Operators.FirstOrDefault(one => one.Id == op.Id)));

    /// <summary>The same for spreadsheets and FHIR, which say more where there is no map; null for none.</summary>
    public Func<Problem, Problem>? Locating(Problem? before) =>
        Map is null || (before is not null && !Locator.Suits(before.Travel)) ? null : read => Locate(read, before);

    [LoggerMessage(LogLevel.Information, "{Step}: {Percent}%")]
    private static partial void LogProgress(ILogger log, string step, int percent);

    private T Locate<T>(TravelTimes travel, Problem? before, T given, Func<Locator, T> locate)
    {
        if (Map is null || !Locator.Suits(travel))
        {
            return given;
        }

        var locator = new Locator(Map, before);
        T located = locate(locator);
        FieldError[] errors =
        [
            .. locator.InDoubt.Take(MostErrors).Select(one =>
                new FieldError(one.Path, $"The address of {one.Who} is in doubt. {one.Lookup.Remark}")
                {
                    Candidates = [.. one.Lookup.Candidates.Select(AddressCandidate.Of)],
                }),
        ];
        return errors.Length == 0 ? located : throw new Refusal(ErrorType.AddressInDoubt, errors);
    }
}
