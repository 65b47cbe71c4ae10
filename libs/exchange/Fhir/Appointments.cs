using Hhc.Exchange.Exports;
using Hhc.Formats.Json;
using Hhc.Planning.Absences;
using Hl7.Fhir.Model;

namespace Hhc.Exchange.Fhir;

/// <summary>
/// A dated plan, or one week of a standing one, as a Bundle of Appointments, since an R4 Appointment cannot repeat.
/// A visit for two carers is one Appointment, so that the patient is not booked twice.
/// </summary>
internal static class Appointments
{
    private const string VisitSystem = "urn:hhc:visit";

    public static byte[] Write(Export export)
    {
        var bundle = new Bundle
        {
            Type = Bundle.BundleType.Collection,
            Entry = export.View.IsDated ? OfDates(export) : OfWeek(export),
        };
        return JsonOutput.ToBytes(writer => FhirJson.Write(writer, bundle));
    }

    /// <summary>A visit that passes to another operator is still booked. One that nobody makes is cancelled.</summary>
    private static List<Bundle.EntryComponent> OfDates(Export export) =>
    [
        .. EntriesOf(export, call => export.Reaches(call.Date)),
        .. export.Withdrawn
            .Where(change => change.ToOperator is null && export.Reaches(change.FromDate) && !IsJoining(change, export))
            .Select(change => EntryOf(export.IdOfVisit(change.Visit!), new Appointment
            {
                Identifier = [new(VisitSystem, change.Visit!)],
                Status = Appointment.AppointmentStatus.Cancelled,
                Participant = [Participant(Refer("Patient", change.Patient, null))],
            })),
    ];

    private static bool IsJoining(PlanChange change, Export export) =>
        export.View.FindPatient(change.Patient)?.Needs.ElementAtOrDefault(change.Need ?? -1)?.With is not null;

    private static List<Bundle.EntryComponent> OfWeek(Export export)
    {
        Dictionary<Weekday, Export> dated = export.DatesOf(7).ToDictionary(one => one.Key.Weekday(), one => one.Value);
        return
        [
            .. EntriesOf(export, call => !dated.ContainsKey(call.Day)),
            .. dated.Values.SelectMany(part => EntriesOf(part, _ => true)),
        ];
    }

    private static IEnumerable<Bundle.EntryComponent> EntriesOf(Export export, Func<Call, bool> taken)
    {
        DateTime monday = export.Monday();
        return export.Calls.Where(taken).Select(call => export.Companions(call).Append(call).MinBy(each => each.Need)!)
            .DistinctBy(export.IdOf)
            .Select(call => EntryOf(export, call, call.Date?.ToDateTime(default) ?? monday.AddDays((int)call.Day)));
    }

    /// <param name="digits">32 hexadecimal ones, which become a UUID of the custom kind.</param>
    private static Bundle.EntryComponent EntryOf(string digits, Appointment appointment)
    {
        appointment.Id = Guid.ParseExact($"{digits[..12]}8{digits[13..16]}8{digits[17..]}", "N").ToString();
        return new Bundle.EntryComponent { FullUrl = $"urn:uuid:{appointment.Id}", Resource = appointment };
    }

    private static Bundle.EntryComponent EntryOf(Export export, Call call, DateTime midnight)
    {
        DateTimeOffset start = TimeZones.At(midnight.AddMinutes(call.Start), export.View.Problem.TimeZone!);
        Call[] parts = [call, .. export.Companions(call)];
        int minutes = (int)Math.Max(1, parts.Max(part => part.End) - call.Start);

        // A standing visit is another appointment in each week, so the date stands in its last digits.
        string id = export.IdOf(call);
        return EntryOf(call.Date is null ? $"{id[..24]}{midnight:yyyyMMdd}" : id, new Appointment
        {
            Identifier = call.Visit.Id is { } visit ? [new(VisitSystem, visit)] : [],
            Status = Appointment.AppointmentStatus.Booked,
            Description = $"Home visit, level {call.Visit.Need.Skill}",
            Start = start,
            End = start.AddMinutes(minutes),
            MinutesDuration = minutes,
            BasedOn =
            [
                .. parts.Select(part => part.Visit.Need.Request).OfType<string>().Distinct()
                    .Select(request => Refer("ServiceRequest", request, null)),
            ],
            Participant =
            [
                Participant(Refer("Patient", call.Patient.Id, call.Patient.Name)),
                .. parts.Select(part => Participant(Refer("Practitioner", part.Operator.Id, part.Operator.Name))),
            ],
        });
    }

    private static Appointment.ParticipantComponent Participant(ResourceReference actor) =>
        new() { Actor = actor, Status = ParticipationStatus.Accepted };

    /// <summary>An id that FHIR does not allow in an address goes as an identifier.</summary>
    private static ResourceReference Refer(string type, string id, string? name)
    {
        bool isAllowed = id.Length is > 0 and <= 64 && id.All(c => char.IsAsciiLetterOrDigit(c) || c is '-' or '.');
        return new ResourceReference
        {
            Reference = isAllowed ? $"{type}/{id}" : null,
            Type = type,
            Identifier = isAllowed ? null : new Identifier { Value = id },
            Display = string.IsNullOrWhiteSpace(name) ? null : name,
        };
    }
}
