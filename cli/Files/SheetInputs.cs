using Hhc.Cli.Terminal;
using Hhc.Exchange.Exports;
using Hhc.Exchange.Rosters;
using Hhc.Exchange.Sheets;
using Hhc.Exchange.Sheets.Files;
using Hhc.Exchange.Sheets.Values;
using Hhc.Planning;
using Hhc.Planning.Travel;
using Hhc.Planning.Validation;

namespace Hhc.Cli.Files;

/// <summary>Spreadsheets as the command line's inputs.</summary>
internal static class SheetInputs
{
    public static string RequireZone(string zone) =>
        TimeZones.Fault(zone) is { } fault ? throw new RefusalException($"--time-zone: {fault}") : zone;

    public static (Problem, IReadOnlyList<CompletedTour>?) ReadProblem(
        Inputs inputs, string path, ReadOnlyMemory<byte> bytes)
    {
        List<SheetFile> files = [FileOf(path, bytes)];
        if (inputs.Parsed.GetValue(InputFlags.Operators) is { } operators && operators != path)
        {
            files.Add(FileOf(operators, InputFile.ReadBytes(operators)));
        }

        Imported imported = InputFile.Parse(path, () => SheetImport.Read(files, SettingsOf(inputs)));
        Messages.Warn(imported.Warnings);
        return (imported.Problem, imported.Tours.Count > 0 ? imported.Tours : null);
    }

    public static IReadOnlyList<CompletedTour> ReadHistory(
        Inputs inputs, string path, ReadOnlyMemory<byte> bytes, Problem? problem) =>
        Warned(path, () => SheetImport.ReadHistory(FileOf(path, bytes), problem, SettingsOf(inputs)));

    public static Problem ReadAbsences(Inputs inputs, string path, Problem problem) =>
        Warned(path, () => AbsenceSheet.LayOver(problem, FileOf(path, InputFile.ReadBytes(path)), SettingsOf(inputs)));

    public static Plan ReadRoster(
        Inputs inputs, string path, ReadOnlyMemory<byte> bytes, Problem problem, TravelCorrection? correction) =>
        Warned(path, () => new RosterReader(problem, correction)
            .Read(FileOf(path, bytes), inputs.Encoding, SettingsOf(inputs).Dates));

    private static SheetFile FileOf(string path, ReadOnlyMemory<byte> bytes) => new(InputFile.NameOf(path), bytes);

    private static T Warned<T>(string path, Func<(T, IReadOnlyList<string>)> read)
    {
        (T result, IReadOnlyList<string> warnings) = InputFile.Parse(path, read);
        Messages.Warn(warnings);
        return result;
    }

    private static SheetSettings SettingsOf(Inputs inputs) => new()
    {
        Encoding = inputs.Encoding,
        Locate = inputs.Map is { } map ? map.Locate : null,
        Today = DateOnly.FromDateTime(TimeProvider.System.GetLocalNow().DateTime),
        Horizon = InputFlags.HorizonOf(inputs.Parsed),
        Policy = policy => PolicyFlags.Apply(inputs.Parsed, policy),
        TimeZone = inputs.Parsed.GetValue(InputFlags.TimeZone),
        Center = inputs.Parsed.GetValue(InputFlags.Center) is not { } center ? null
            : SheetSettings.ParseCenter(center) ?? throw new RefusalException(
                $"--center takes a latitude and a longitude, such as 45.46,9.19, not {Wording.Quote(center)}."),
        Dates = inputs.Parsed.GetValue(InputFlags.Dates) switch
        {
            null => null,
            "dmy" => DateOrder.Dmy,
            "mdy" => DateOrder.Mdy,
            var other => throw new RefusalException($"--dates takes dmy or mdy, not {Wording.Quote(other)}."),
        },
    };
}
