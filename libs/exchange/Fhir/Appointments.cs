using Hhc.Exchange.Exports;
using Hhc.Formats.Json;
using Hhc.Planning.Absences;
using Hl7.Fhir.Model;

namespace Hhc.Exchange.Fhir;

/// <summary>
/// One week of a plan as a Bundle of Appointments, since an R4 Appointment cannot repeat. A visit for two carers is
/// one Appointment, so that the patient is not booked twice.
/// </summary>
internal static class Appointments
{
    public static byte[] Write(Export export)
    {
        DateTime monday = export.Monday();
        Dictionary<Weekday, Export> dated = export.DatesOf(7).ToDictionary(one => one.Key.Weekday(), one => one.Value);
        IEnumerable<Bundle.EntryComponent> EntriesOf(Export part, Func<Call, bool> taken) => part.Calls.Where(taken)
            .Select(call => part.Companions(call).Append(call).MinBy(each => each.Need)!)
            .DistinctBy(part.IdOf).Select(call => EntryOf(part, call, monday.AddDays((int)call.Day)));

        var bundle = new Bundle
        {
            Type = Bundle.BundleType.Collection,
            Entry =
            [
                .. EntriesOf(export, call => !dated.ContainsKey(call.Day)),
                .. dated.Values.SelectMany(part => EntriesOf(part, _ => true)),
            ],
        };
        return JsonOutput.ToBytes(writer => FhirJson.Write(writer, bundle));
    }

    private static Bundle.EntryComponent EntryOf(Export export, Call call, DateTime midnight)
    {
        DateTimeOffset start = TimeZones.At(midnight.AddMinutes(call.Start), export.View.Problem.TimeZone!);
        Call[] parts = [call, .. export.Companions(call)];
        int minutes = (int)Math.Max(1, parts.Max(part => part.End) - call.Start);

        // The visit's standing id with the date in its last digits, and marked as a UUID of the custom kind.
        string standing = export.IdOf(call);
        string id = Guid.ParseExact($"{standing[..12]}8{standing[13..16]}8{standing[17..24]}{midnight:yyyyMMdd}", "N")
            .ToString();
        return new Bundle.EntryComponent
        {
            FullUrl = $"urn:uuid:{id}",
            Resource = new Appointment
            {
                Id = id,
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
            },
        };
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
