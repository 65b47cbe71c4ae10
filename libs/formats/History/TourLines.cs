using System.Globalization;
using System.Text.Json;
using Hhc.Formats.Json;
using Hhc.Formats.Text;
using Hhc.Planning;
using Hhc.Planning.Validation;

namespace Hhc.Formats.History;

/// <summary>
/// Tours as JSON Lines. Keys that are not known here pass, since platforms export more than is needed.
/// </summary>
internal static class TourLines
{
    public const int MostStops = 200;
    private const int MostFaults = 100;

    /// <summary>Also takes one list of tours, or tours that are each spread over several lines.</summary>
    /// <param name="bytes">The text, in any Unicode encoding.</param>
    /// <param name="completed">False for tours to be estimated, which need no <c>travelMinutes</c>.</param>
    /// <exception cref="InvalidInputException">With the faults of every line, by its number.</exception>
    public static IReadOnlyList<CompletedTour> Read(ReadOnlyMemory<byte> bytes, bool completed = true)
    {
        ReadOnlyMemory<byte> text = TextDecoder.ToUtf8(bytes);
        var repeats = new RepeatReader();
        HashSet<VisitedStop> shared = [];
        List<CompletedTour> tours = [];
        List<InputFault> faults = [];
        foreach ((Range range, int line) in JsonRecords.Split(text.Span))
        {
            if (faults.Count >= MostFaults)
            {
                faults.Add(
                    new InputFault(line, 1, "", $"Reading stopped after {Wording.Count(faults.Count, "fault")}."));
                break;
            }

            try
            {
                CompletedTour? tour = repeats.TryRead(text.Span[range]);
                if (tour is null)
                {
                    tour = JsonInput.Read(text[range], root => ReadTour(root, completed, shared), line);
                    repeats.Remember(text.Span[range], tour);
                }

                tours.Add(tour);
            }
            catch (InvalidInputException error)
            {
                // A stray byte can make one line look like another encoding, whose faults are all on its line 1.
                faults.AddRange(error.Faults.Select(fault => fault with { Line = Math.Max(fault.Line, line) }));
            }
        }

        return faults.Count == 0 ? tours : throw new InvalidInputException(faults);
    }

    /// <summary>One tour whose id is known, so that it may leave its own out.</summary>
    /// <exception cref="InvalidInputException">It has faults, or another id.</exception>
    public static CompletedTour ReadOne(ReadOnlyMemory<byte> bytes, string id) =>
        JsonInput.Read(bytes, root => ReadTour(root, completed: true, [], id));

    public static void Write(Stream stream, IEnumerable<CompletedTour> tours)
    {
        foreach (CompletedTour tour in tours)
        {
            WriteLine(stream, writer => Write(writer, tour));
        }
    }

    public static void Write(Utf8JsonWriter writer, CompletedTour tour)
    {
        writer.WriteStartObject();
        writer.WriteString("id", tour.Id);
        writer.WriteString("operator", tour.Operator);
        writer.WriteOptional("date", tour.Date?.ToString("O", CultureInfo.InvariantCulture));
        writer.WriteStartArray("stops");
        foreach (VisitedStop stop in tour.Stops)
        {
            writer.WriteStartObject();
            writer.WriteOptional("patient", stop.Patient);
            writer.WriteLocation("location", stop.Location);
            writer.WriteOptional("skill", stop.Skill);
            writer.WriteOptional("needId", stop.NeedId);
            writer.WriteOptional("visitMinutes", stop.VisitMinutes);
            writer.WriteOptional("legMinutes", stop.LegMinutes);
            writer.WriteEndObject();
        }

        writer.WriteEndArray();
        writer.WriteOptional("travelMinutes", tour.TravelMinutes);
        writer.WriteEndObject();
    }

    /// <summary>One line of <c>hhc estimate</c>'s answer.</summary>
    public static void WriteEstimate(Stream stream, string id, double minutes, double? atMost) =>
        WriteLine(stream, writer =>
    {
        writer.WriteStartObject();
        writer.WriteString("id", id);
        writer.WriteRounded("travelMinutes", minutes, 2);
        writer.WriteRounded("atMostMinutes", atMost, 2);
        writer.WriteEndObject();
    });

    private static void WriteLine(Stream stream, Action<Utf8JsonWriter> write)
    {
        stream.Write(JsonOutput.ToBytes(write, indented: false));
        stream.WriteByte((byte)'\n');
    }

    private static CompletedTour ReadTour(
        JsonField root, bool completed, HashSet<VisitedStop> shared, string? id = null) => root.OpenObject(fields =>
    {
        if (id is not null && fields.Optional("id") is { } stated && stated.Text() != id)
        {
            stated.Fail($"Must be {Wording.Quote(id)}, as in the address, or be left out.");
        }

        JsonField? minutes = completed ? fields.Required("travelMinutes") : fields.Optional("travelMinutes");
        return new CompletedTour
        {
            Id = id ?? Id(fields.Required("id")),
            Operator = Id(fields.Required("operator")),
            Date = fields.Optional("date") is { } date ? Date(date) : null,
            Stops = fields.Required("stops").List(stop => ReadStop(stop, shared), MostStops, "stop"),
            TravelMinutes = minutes is { IsNull: false } ? minutes.Number() : null,
        };
    });

    private static VisitedStop ReadStop(JsonField field, HashSet<VisitedStop> shared)
    {
        VisitedStop stop = field.OpenObject(fields => new VisitedStop
        {
            Patient = fields.Optional("patient") is { } patient ? Id(patient) : null,
            Location = fields.Optional("location") is { } location ? LocationJson.Read(location) : null,
            Skill = fields.Optional("skill") is { } skill ? Level(skill) : null,
            NeedId = IfStated(fields, "needId") is { } need ? Id(need) : null,
            VisitMinutes = IfStated(fields, "visitMinutes") is { } visit ? Minutes(visit) : null,
            LegMinutes = IfStated(fields, "legMinutes") is { } leg ? Minutes(leg) : null,
        });
        if (shared.TryGetValue(stop, out VisitedStop? same))
        {
            return same;
        }

        var faults = new FaultList();
        if (stop.Location is null && field.Children.FirstOrDefault(child => child.Key is "lat" or "x") is { } loose)
        {
            loose.Fail("A stop's coordinates go inside \"location\": { }.");
        }
        else if (stop is { Patient: null, Location: null })
        {
            field.Fail("A stop needs a \"patient\", a \"location\" or both.");
        }
        else if (stop.Location is { } at && !TravelRules.CheckCoordinates("location", at, faults))
        {
            field.Nearest(faults.Faults[0].Path).Fail(faults.Faults[0].Message);
        }
        else
        {
            shared.Add(stop);
        }

        return stop;
    }

    /// <summary>
    /// A platform's own key that looks like one of these is no slip: it passed before they were known.
    /// </summary>
    private static JsonField? IfStated(JsonFields fields, string key) =>
        fields.Owner.Children.Any(child => child.Key == key) ? fields.Optional(key) : null;

    private static double Minutes(JsonField field)
    {
        double minutes = field.Number();
        if (minutes is < 0 or > Limits.DayMinutes)
        {
            field.Fail($"Must be minutes from 0 to {Limits.DayMinutes}, but is {Wording.Number(minutes)}.");
        }

        return minutes;
    }

    private static string Id(JsonField field)
    {
        string id = field.Text();
        if (string.IsNullOrWhiteSpace(id))
        {
            field.Fail("Must not be empty.");
        }

        return id;
    }

    private static int Level(JsonField field)
    {
        int level = field.Integer();
        if (level < 1)
        {
            field.Fail($"Must be a level from 1 upward, but is {level}.");
        }

        return level;
    }

    /// <summary>
    /// A time may follow the date. It is ignored, and so is its zone: the day is the district's own.
    /// </summary>
    private static DateOnly? Date(JsonField field)
    {
        string text = field.Text().Trim();
        string day = text.Split('T', ' ')[0];
        string[] forms = ["yyyy-M-d", "yyyy/M/d"];
        if (DateOnly.TryParseExact(day, forms, CultureInfo.InvariantCulture, default, out DateOnly date))
        {
            return date;
        }

        field.Fail($"{Wording.Quote(text)} is not a date. Write year, month and day, such as \"2026-03-02\".");
        return null;
    }
}
